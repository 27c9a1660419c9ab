"""The command line as a process: signals, pipes, terminals and imports."""

import os
import pty
import resource
import signal
import subprocess
import sys
import time

import pytest

FAIRDRAW = [sys.executable, "-m", "fairdraw"]
ENDLESS = [*FAIRDRAW, "sample", "permutations", "50", "--size", "1e12", "--seed", "1"]


@pytest.mark.parametrize(("sent", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_a_signal_leaves_the_old_file(sent, status, tmp_path):
    (path := tmp_path / "kept.txt").write_text("old")
    with subprocess.Popen([*ENDLESS, "-o", path], stderr=subprocess.PIPE) as process:
        while process.poll() is None and not any(p.stat().st_size for p in tmp_path.glob(".*")):
            time.sleep(0.02)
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


def test_a_terminal_gets_a_bar_with_the_time_left():
    ours, theirs = pty.openpty()
    command = [*FAIRDRAW, "count", "partitions", "500", "--noncrossing", "4"]
    with subprocess.Popen(command, stderr=theirs, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        while b"0:0" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
    os.close(ours)
    assert b"counting" in shown
    assert process.returncode == 130


@pytest.mark.parametrize(
    "arguments", [["--help"], ["count", "matchings", "30", "--noncrossing", "3"]]
)
def test_help_and_counting_do_not_import_numba(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "fairdraw", *arguments]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imported
    assert "numba" not in imported
