"""Write a file so that it is either whole or as it was."""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from importlib import import_module
from pathlib import Path
from typing import BinaryIO, cast

PathLike = str | os.PathLike[str]

_OPEN_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/")
_unfinished: dict[Path, io.RawIOBase | None] = {}


_PACKERS = {"gz": "gzip", "bz2": "bz2", "xz": "lzma"}  # The module for each suffix.
_OTHER_PACKINGS = "zst zstd lz lz4 lzma br z zip 7z rar tar tgz tbz2 txz".split()  # noqa: SIM905
# A file with one of these suffixes is expected to be in a certain format, and not in plain text.
OF_A_FORMAT = """
    csv tsv json jsonl ndjson npy npz xls xlsx ods parquet feather arrow h5 hdf5 mat rds rdata pkl
    pickle sqlite xml html yaml yml toml png jpg jpeg gif svg pdf tex docx fa fasta fna faa fas fq
    fastq gb sto stk dbn bpseq ct nwk newick nex nexus nxs phyloxml nexml graphml gml
""".split()  # noqa: SIM905


def content_suffix(path: PathLike) -> str:
    """Return the suffix that names a file's format, such as "csv" for out.CSV or out.csv.xz."""
    name = Path(path)
    return _suffix(name.stem if _suffix(name) in _PACKERS else name)


def require_plain_text(path: PathLike, formats: str) -> None:
    """Refuse to put plain text in a file whose suffix promises something else."""
    if (suffix := content_suffix(path)) in OF_A_FORMAT:
        raise ValueError(
            f"this is written as {formats}, and not as .{suffix}; change the suffix, or name a "
            "format with --format or format="
        )


def _require_known_packing(path: PathLike) -> None:
    suffix = content_suffix(path)
    if suffix in (*_OTHER_PACKINGS, *_PACKERS):
        raise ValueError(f"a file can be packed once, as .gz, .bz2 or .xz, and not as .{suffix}")


def _suffix(path: PathLike) -> str:
    return Path(path).suffix[1:].lower()


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """Give a stream that takes the place of a regular file only if the block ends without error.

    "-" is standard output. Devices and pipes are written directly. A file whose name ends in .gz,
    .bz2 or .xz is packed.
    """
    _require_known_packing(path)
    with _replacing(path) as stream, _packing(stream, _suffix(path)) as packed:
        yield packed


def _packing(stream: BinaryIO, suffix: str) -> AbstractContextManager[BinaryIO]:
    if suffix not in _PACKERS:
        return nullcontext(stream)
    module = import_module(_PACKERS[suffix])
    if suffix == "gz":  # With no name and no time in it, the same content gives the same bytes.
        return module.GzipFile("", "wb", 6, stream, mtime=0)
    return module.open(stream, "wb")


@contextmanager
def _replacing(path: PathLike) -> Iterator[BinaryIO]:
    if path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    given = Path(path)
    if str(given).startswith(_OPEN_DESCRIPTORS) or (given.exists() and not given.is_file()):
        with given.open("ab") as stream:
            yield stream
        return
    target = Path(os.path.realpath(given))  # Keep a symbolic link, and replace what it names.
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(given))
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    _unfinished[draft] = None
    try:
        with draft.open("xb") as stream:
            _unfinished[draft] = cast(io.RawIOBase, stream.raw)
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        if error.errno and error.filename in (None, str(draft)):
            error.filename = str(given)
        raise
    finally:
        if draft.exists():
            draft.unlink()
        del _unfinished[draft]


def require_writable(path: PathLike) -> None:
    """Fail now if `replacing` plainly would, so that no long job is wasted."""
    _require_known_packing(path)
    target = Path(os.path.realpath(path))
    if path == "-" or str(path).startswith(_OPEN_DESCRIPTORS):
        return
    if target.is_dir() or not target.parent.is_dir():
        number = errno.EISDIR if target.is_dir() else errno.ENOENT
    elif not os.access(target if target.exists() else target.parent, os.W_OK):
        number = errno.EACCES
    else:
        return
    raise OSError(number, os.strerror(number), str(path))


def discard_unfinished() -> None:
    """Delete unfinished files, for a process that is about to end without unwinding."""
    for draft, file in list(_unfinished.items()):
        with suppress(OSError):
            if file:
                file.close()  # Windows cannot delete a file that is open.
        with suppress(OSError):
            draft.unlink()
