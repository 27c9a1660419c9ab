import shutil
import subprocess
import sys
from pathlib import Path

import fairdraw


def test_an_edit_to_a_callee_is_never_hidden_by_the_cache(tmp_path):
    source = Path(fairdraw.__file__).parent
    shutil.copytree(source, tmp_path / "fairdraw", ignore=shutil.ignore_patterns("__pycache__"))
    command = [sys.executable, "-B", "-m", "fairdraw", "sample", "permutations", "9", "--seed", "1"]

    def run():
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)

    first, second = run(), run()
    assert "compiling" in first.stderr
    assert (second.stdout, second.stderr) == (first.stdout, "")
    callee = tmp_path / "fairdraw" / "engine" / "random_kernels.py"
    callee.write_text(callee.read_text().replace("below(stream, top - k + 1)", "top - k"))
    assert run().stdout == "1 2 3 4 5 6 7 8 9\n"
