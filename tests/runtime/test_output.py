import errno
import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

import fairdraw as fd
from fairdraw.runtime import output

P = fd.Permutation([2, 1])


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "full")], ids=repr)
def test_a_failed_write_leaves_the_old_file(failure, tmp_path):
    def objects():
        yield from [P] * 10_000
        raise failure

    (path := tmp_path / "kept.txt").write_text("old")
    with pytest.raises(type(failure)):
        fd.write(objects(), path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_links_and_permissions_are_kept(tmp_path):
    (real := tmp_path / "real.txt").touch(0o640)
    (link := tmp_path / "link.txt").symlink_to(real)
    fd.write(P, link)
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "2 1\n",
        0o640,
    )


def test_a_named_pipe_is_written_and_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(fd.read, pipe)
        fd.write(P, pipe)
    assert (reading.result(), pipe.is_fifo()) == ([P], True)


def test_a_draft_is_closed_before_it_is_deleted(tmp_path, monkeypatch):
    """As Windows demands."""
    unlink, were_closed = Path.unlink, []

    def watched(path):
        were_closed.append(stream.closed)
        unlink(path)

    monkeypatch.setattr(Path, "unlink", watched)
    with suppress(ValueError), output.replacing(tmp_path / "new.txt") as stream:
        output.discard_unfinished()
    assert (were_closed, list(tmp_path.iterdir())) == ([True], [])
