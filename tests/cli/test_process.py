"""The command line as a process: signals, pipes, terminals and imports."""

import os
import pty
import resource
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

FAIRDRAW = [sys.executable, "-m", "fairdraw"]
ENDLESS = [*FAIRDRAW, "sample", "permutations", "50", "--size", "1e12", "--seed", "1"]


def writing_endlessly(path, ignored):
    def set_signals():
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN if number in ignored else signal.SIG_DFL)

    process = subprocess.Popen(
        [*ENDLESS, "-o", path], stderr=subprocess.PIPE, preexec_fn=set_signals
    )
    while process.poll() is None and not any(p.stat().st_size for p in path.parent.glob(".*")):
        time.sleep(0.02)
    return process


def test_a_signal_that_the_parent_ignores_stays_ignored(tmp_path):
    with writing_endlessly(tmp_path / "kept.txt", [signal.SIGINT, signal.SIGHUP]) as process:
        for number in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
            process.send_signal(number)
    assert process.returncode == 128 + signal.SIGTERM


@pytest.mark.parametrize(
    ("sent", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129), ("SIGKILL", -9)]
)
def test_a_signal_leaves_the_old_file(sent, status, tmp_path):
    (path := tmp_path / "kept.txt").write_text("old")
    with writing_endlessly(path, ignored=[]) as process:
        process.send_signal(signal.Signals[sent])
        assert b"Traceback" not in process.stderr.read()
    assert (process.returncode, path.read_text()) == (status, "old")
    assert sent == "SIGKILL" or list(tmp_path.iterdir()) == [path]


def test_a_full_disk_leaves_the_old_file(tmp_path):
    (path := tmp_path / "kept.txt").write_text("old")
    finished = subprocess.run(
        [*ENDLESS, "-o", path],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**22, 2**22)),
    )
    assert (finished.returncode, path.read_text()) == (2, "old")
    assert b"kept.txt: File too large" in finished.stderr
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("command", [ENDLESS, [*FAIRDRAW, "list", "permutations", "30"]])
def test_a_closed_pipe_ends_quietly(command):
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert [line for line in process.stderr if b"compiling" not in line] == []
    assert process.returncode == 0


def test_a_terminal_gets_a_line_with_the_time_left():
    ours, theirs = pty.openpty()
    command = [*FAIRDRAW, "count", "partitions", "700", "--noncrossing", "4"]
    with subprocess.Popen(command, stderr=theirs, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        while b" left" not in shown:
            shown += os.read(ours, 4096)
        process.terminate()
    os.close(ours)
    assert b"counting" in shown
    assert process.returncode == 143


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    environment, shown = {**os.environ, "TERM": "dumb", "COLUMNS": "80"}, b""
    with subprocess.Popen([*FAIRDRAW, *arguments], stdout=theirs, env=environment):
        os.close(theirs)
        with suppress(OSError):  # How Linux ends a terminal.
            while more := os.read(ours, 4096):
                shown += more
    os.close(ours)
    return [line.rstrip() for line in shown.decode().splitlines()]


def test_check_shows_a_table_on_a_terminal(tmp_path):
    (path := tmp_path / "two.dbn").write_text(">[red]a\n((...))\n>b\n(([..))]\n")
    lines = on_a_terminal("check", path, "--noncrossing", "2")
    table = {line.split()[0]: line for line in lines[2:-1]}
    assert table["name"].split() == ["name", "[red]a", "b"]
    assert table["member"].split() == ["member", "yes", "NO"]
    assert table["arcs"].split() == ["arcs", "2", "3"]
    assert len(set(map(len, table.values()))) == 1
    assert lines[-1].startswith("matching 2 is NOT a member")


def test_stats_shows_a_table_with_histograms_on_a_terminal():
    lines = on_a_terminal("stats", "permutations", "4", "--exact", "--statistic", "descents")
    (row,) = (line.split() for line in lines if line.startswith("descents"))
    assert row == ["descents", "1.5", "exact", "0.645", "0", "1", "3", "▁██▁"]


def test_shell_completion():
    asked = {
        "_FAIRDRAW_COMPLETE": "bash_complete",
        "COMP_WORDS": "fairdraw sample pa",
        "COMP_CWORD": "2",
    }
    offered = subprocess.run(FAIRDRAW, env=os.environ | asked, capture_output=True, text=True)
    assert offered.stdout == "plain,partitions\n"


@pytest.mark.parametrize("format", ["svg", "pdf"])
def test_a_picture_is_the_same_on_every_run(format):
    command = [*FAIRDRAW, "draw", "-", "--format", format]
    first, second = (subprocess.check_output(command, input=b"(([..))]\n") for _ in range(2))
    assert first == second


@pytest.mark.parametrize(
    "arguments", [["--help"], ["count", "matchings", "30", "--noncrossing", "3"]]
)
def test_help_and_counting_do_not_import_numba(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "fairdraw", *arguments]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imported
    assert "numba" not in imported


def test_the_helpers_of_compile_end_with_their_parent(tmp_path):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [*FAIRDRAW, "compile", "--workers", "2"]
    with subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL) as process:
        while not (helpers := psutil.Process(process.pid).children()):
            time.sleep(0.02)
        process.terminate()

    def is_at_work(helper):
        with suppress(psutil.NoSuchProcess):
            return helper.status() != psutil.STATUS_ZOMBIE

    while any(map(is_at_work, helpers)):
        time.sleep(0.02)
    assert len(list(tmp_path.rglob("*.nbi"))) < 10
