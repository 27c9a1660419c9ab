"""Kernels as processes meet them: interpreted, compiled, cached, and with a cache gone bad."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fairdraw
from fairdraw.runtime.jit import interpreter

pytestmark = pytest.mark.slow  # Most of these start Python and compile.
COMPILING = "from fairdraw.runtime.jit import start_compiling; start_compiling()\n"
COMMAND = "import sys; from fairdraw.cli.main import main; main()"
SHUFFLE = "import fairdraw as fd; print(fd.Permutations(9).sample(rng=1))"
SHUFFLE_COMMAND = "sample", "permutations", "9", "--seed", "1"
SMALL_JOBS = """
import sys
from fairdraw.cli.main import run
for family in sys.argv[1:]:
    assert run(["stats", *family.split(), "--size", "3", "--seed", "1"]) == 0
    assert run(["sample", *family.split(), "--size", "3", "--seed", "1"]) == 0
print("numba" in sys.modules, file=sys.stderr)
"""
SMALL_FAMILIES = [
    "permutations 20",
    "permutations 20 --avoid-consecutive 132",
    "permutations 20 --avoid-consecutive 1342",
    "permutations 20 --descent-set 2,9",
    "permutations 20 --avoid 231",
    "permutations 20 --avoid 1234",
    "permutations 20 --avoid 2413 --avoid 3142",
    "permutations 20 --weight inversions=0.9",
    "permutations 20 --weight cycles=2",
    "permutations 20 --where fixed_points=2",
    "partitions 20",
    "partitions 20 --nonnesting 2",
    "partitions 20 --noncrossing 3",
    "partitions 12 --noncrossing 3 --weight blocks=3/2",
    "matchings 20 --noncrossing 3",
    "matchings 20 --where genus=1",
    "braids 12 --noncrossing 3",
    "rna 20",
    "rna 20 --genus 1",
    "rna 20 --noncrossing 3 --min-stack-length 2",
    "rna GGGAGCUUAGCAUCCGAUCC",
]


def python(code, *arguments, cwd=None, **environment):
    command, environment = [sys.executable, "-B", "-c", code], {**os.environ, **environment}
    options = {"cwd": cwd, "env": environment, "capture_output": True, "text": True, "timeout": 400}
    finished = subprocess.run([*command, *arguments], **options)
    assert finished.returncode == 0, finished.stderr
    return finished


def test_small_jobs_never_load_numba_and_give_what_compiled_ones_do():
    interpreted = python(SMALL_JOBS, *SMALL_FAMILIES)
    compiled = python(COMPILING + SMALL_JOBS, *SMALL_FAMILIES)
    assert (interpreted.stderr, compiled.stderr) == ("False\n", "True\n")
    assert interpreted.stdout == compiled.stdout


def test_a_small_job_is_the_start_of_a_large_one():
    """The large one changes to compiled code in the middle of a call."""
    job = ["sample", "partitions", "40", "--noncrossing", "3", "--seed", "1", "--size"]
    assert python(COMMAND, *job, "1100").stdout.startswith(python(COMMAND, *job, "5").stdout)


def test_a_call_that_runs_out_of_its_allowance_is_undone():
    def add_for_ever(numbers):
        while True:
            numbers[0] += 1

    with pytest.raises(interpreter.TooMuchWorkError):
        interpreter.Allowance().attempt(add_for_ever, (numbers := np.array([7]),))
    assert numbers.tolist() == [7]


def test_the_allowance_counts_work_that_reads_no_array():
    def multiply_for_ever():
        for number in interpreter.watched_range(10**18):
            number * number

    with pytest.raises(interpreter.TooMuchWorkError):
        interpreter.Allowance().attempt(multiply_for_ever, ())


@pytest.mark.parametrize(
    "job",
    [
        "SetPartitions(1000, noncrossing=4).sample()",
        "Permutations(14, avoid='1324').count()",
        "Permutations(3000, descent_set=[2, 9]).sample()",
        "RNAStructures(3000).sample()",
    ],
)
def test_a_job_that_is_known_to_be_large_spends_no_allowance(job):
    watching = f"""
import fairdraw as fd
from fairdraw.runtime.jit import interpreter
look, looks = interpreter._look_at_the_clock, []
interpreter._look_at_the_clock = lambda: looks.append(look())
fd.{job}
print(len(looks))
"""
    assert int(python(watching).stdout) < 20  # Each look follows 256 reads of an array.


@pytest.mark.parametrize("value", ["false", "true", "0", " 00", "1", "2"])
def test_the_switch_means_what_it_means_to_numba(value):
    both = """
from fairdraw.runtime import jit
ours = jit._is_switched_off()
import numba
print(ours == bool(numba.config.DISABLE_JIT))
"""
    assert python(both, NUMBA_DISABLE_JIT=value).stdout == "True\n"


def test_numba_can_be_switched_off(tmp_path):
    job = ["sample", "permutations", "70000", "--avoid-consecutive", "123", "--seed", "1"]
    expected = python(COMMAND, *job).stdout
    assert python(COMMAND, *job, NUMBA_DISABLE_JIT="1").stdout == expected
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: 1\n")
    by_file = python(COMMAND, *job, cwd=tmp_path, NUMBA_CACHE_DIR=str(tmp_path))
    assert (by_file.stdout, by_file.stderr) == (expected, "")


def copy_of_source(folder):
    source, ignored = Path(fairdraw.__file__).parent, shutil.ignore_patterns("__pycache__")
    return shutil.copytree(source, folder / "fairdraw", ignore=ignored)


def test_an_edit_to_a_callee_is_never_hidden_by_the_cache(tmp_path):
    (callee,) = copy_of_source(tmp_path).rglob("random_kernels.py")

    def run():
        return python(COMPILING + COMMAND, *SHUFFLE_COMMAND, cwd=tmp_path)

    first, second = run(), run()
    assert "compiling" in first.stderr
    assert (second.stdout, second.stderr) == (first.stdout, "")
    callee.write_text(callee.read_text().replace("below(stream, top - k + 1)", "top - k"))
    assert run().stdout == "1 2 3 4 5 6 7 8 9\n"


def test_code_is_compiled_once_after_its_file_is_touched(tmp_path):
    (kernels,) = copy_of_source(tmp_path).rglob("random_kernels.py")

    def notice():
        return python(COMPILING + COMMAND, *SHUFFLE_COMMAND, cwd=tmp_path).stderr

    assert "`fairdraw compile`" in notice()
    kernels.write_text(kernels.read_text() + "# The kernels are as they were.\n")
    assert (bool(notice()), notice()) == (True, "")


def test_a_job_that_is_quicker_than_compiling_compiles_nothing(tmp_path):
    job = """
import sys, fairdraw as fd
from fairdraw.runtime.jit import interpreter
interpreter._SECONDS_A_KERNEL = 100  # So that only the estimate decides, on any machine.
fd.RNAStructures(70, genus=1, min_stack_length=3).sample(3)
print("numba" in sys.modules)
"""
    assert python(job, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "False\n"


def test_loading_machine_code_does_not_set_up_the_compiler(tmp_path):
    job = f"{COMPILING}{SHUFFLE}\nimport sys; print('numba.np.linalg' in sys.modules)"
    first, second = (python(job, NUMBA_CACHE_DIR=str(tmp_path)).stdout for _ in range(2))
    assert first.endswith("True\n")
    assert second == first.replace("True", "False")


@pytest.mark.parametrize("change", ["the code", "the lines", "a constant"])
def test_an_upgrade_under_a_running_program_leaves_no_stale_code(tmp_path, change):
    file, old, new = {
        "the code": ("random_kernels.py", "below(stream, top - k + 1)", "top - k"),
        "the lines": ("random_kernels.py", "@instruction", "\n" * 9 + "@instruction"),
        "a constant": ("random_kernels.py", "WARM_UP = 18", "WARM_UP = 19"),
    }[change]
    (edited,) = copy_of_source(tmp_path).rglob(file)
    upgrade = f"""
from pathlib import Path
Path({str(edited)!r}).write_text({edited.read_text().replace(old, new)!r})
"""
    running = python(f"{SHUFFLE}\n{upgrade}{COMPILING}{SHUFFLE}", cwd=tmp_path).stdout.splitlines()
    assert running[0] == running[1]
    small, large = (python(job, cwd=tmp_path).stdout for job in (SHUFFLE, COMPILING + SHUFFLE))
    assert small == large
    assert (small.strip() == running[0]) == (change == "the lines")


def test_a_process_whose_source_has_changed_is_not_taken_for_the_new_edition(tmp_path):
    job = f"""
import fairdraw, pytest
open({str(copy_of_source(tmp_path) / "errors.py")!r}, "a").write("# An upgrade.")
from fairdraw.runtime.edition import edition
with pytest.raises(ImportError) as refusal:
    edition()
print(refusal.value)
"""
    assert "restart" in python(job, cwd=tmp_path).stdout


def test_a_damaged_cache_costs_only_time(tmp_path):
    def run():
        return python(COMPILING + COMMAND, *SHUFFLE_COMMAND, NUMBA_CACHE_DIR=str(tmp_path))

    expected = run().stdout
    (index,), (code,) = tmp_path.rglob("*._seed_*.nbi"), tmp_path.rglob("*shuffles*.nbc")
    index.write_bytes(b"damaged")
    content = code.read_bytes()
    start = content.index(b"\x7fELF" if sys.platform == "linux" else b"") + 512
    code.write_bytes(content[:start] + bytes(4096) + content[start + 4096 :])
    mending, mended = run(), run()
    assert "compiling" in mending.stderr
    assert (mending.stdout, mended.stdout, mended.stderr) == (expected, expected, "")


def test_code_that_is_filed_under_other_types_is_never_run(tmp_path):
    (tmp_path / "doubling.py").write_text(
        "from fairdraw.runtime.jit import kernel\n@kernel\ndef twice(x):\n    return x + x\n"
    )
    job = f"{COMPILING}from doubling import twice; print(twice(1.25), twice(3))"
    assert python(job, cwd=tmp_path, NUMBA_CACHE_DIR="").stdout == "2.5 6\n"
    for suffix in ("nbc", "nbc.sha256"):
        for_floats, for_ints = sorted(tmp_path.rglob(f"*.{suffix}"))
        for_floats.write_bytes(for_ints.read_bytes())
    assert python(job, cwd=tmp_path, NUMBA_CACHE_DIR="").stdout == "2.5 6\n"


@pytest.mark.parametrize(
    "fault",
    [
        "import ast; ast.FunctionDef = None",
        "from fairdraw.runtime.jit import instructions\n"
        "instructions.borrowed = lambda typing, x: None",
        "njit = numba.njit\n"
        "numba.njit = lambda *f, **o: njit(*f, **{k.replace('cfunc', ''): o[k] for k in o})",
    ],
    ids=["syntax trees", "borrowing", "options"],
)
def test_internals_that_have_changed_cost_only_time(tmp_path, fault):
    job = f"{SHUFFLE}\nimport numba\n{fault}\n{COMPILING}{SHUFFLE}"
    interpreted, compiled = python(job, NUMBA_CACHE_DIR=str(tmp_path)).stdout.splitlines()
    assert interpreted == compiled


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path):
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))\n"
    found = python(full_disk + COMPILING + SHUFFLE, NUMBA_CACHE_DIR=str(tmp_path))
    assert found.stdout == python(SHUFFLE).stdout


def test_code_that_was_compiled_into_a_read_only_install_is_used(tmp_path):
    job = COMMAND, *SHUFFLE_COMMAND
    expected = python(COMPILING + job[0], *job[1:], NUMBA_CACHE_DIR="").stdout
    read_only = "import os; os.access = lambda path, mode: '__pycache__' not in str(path)\n"
    found = python(read_only + COMPILING + job[0], *job[1:], NUMBA_CACHE_DIR=str(tmp_path))
    assert (found.stdout, found.stderr) == (expected, "")


def test_a_fork_while_another_thread_compiles(tmp_path):
    forking = """
import os, signal, threading, fairdraw as fd
from numba.core import event

class Begun(event.Listener):
    on_start = on_end = lambda self, _: begun.set()

begun = threading.Event()
event.register("numba:compile", Begun())
family = lambda: fd.Permutations(9, avoid_consecutive="1342")
threading.Thread(target=family().sample).start()
begun.wait()
signal.alarm(100)
if not os.fork():
    signal.alarm(100)
    print(family().sample(rng=1) in family(), flush=True)
    os._exit(0)
os.wait()
"""
    assert python(COMPILING + forking, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "True\n"


def test_the_command_compile_reaches_and_keeps_every_kernel():
    unreached = """
import pkgutil, importlib, fairdraw
from fairdraw.cli.main import run
from fairdraw.runtime.jit import Kernel

assert run(["compile"]) == 0
names = [each.name for each in pkgutil.walk_packages(fairdraw.__path__, "fairdraw.")]
modules = [importlib.import_module(name) for name in names if name.endswith("_kernels")]
kernels = {k for module in modules for k in vars(module).values() if isinstance(k, Kernel)}
reached = [kernel for kernel in kernels if kernel.compiled and kernel.compiled.files]
for kernel in reached:
    kernel.linked(reached.append)
print(len(kernels) > 100, *(f"{k.__module__}.{k.__name__}" for k in kernels - set(reached)))
"""
    assert python(unreached).stdout == "True\n"
