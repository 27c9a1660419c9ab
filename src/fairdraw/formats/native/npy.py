"""NumPy's .npy: the array of `sample_array`, followed by a line that names the kind.

NumPy ignores what follows the array. Without that line, rows must be permutations, or the
caller must name the kind.
"""

import io
import tokenize
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from fairdraw.formats.batches import Batch
from fairdraw.formats.declaration import Format
from fairdraw.formats.lines import Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.numbers import require_readable_size
from fairdraw.kinds.registry import KINDS
from fairdraw.objects.members import Stored
from fairdraw.objects.permutation import Permutation
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import require_room

MAGIC = b"\x93NUMPY"

_KIND_LINE = b"\nfairdraw kind: %b\n"


def write(batches: Iterable[Batch], total: int | None = None) -> Iterator[bytes]:
    """Write an array.

    Its header holds the number of rows, so rows stream only given their `total`.
    """
    if total is None:
        batches = list(batches)
        total = sum(len(batch.rows) for batch in batches)
    first = None
    for batch in batches:
        if first is None:
            first = batch.kind.name, batch.n
            yield _header(total, batch.n)
        if (batch.kind.name, batch.n) != first:
            raise ValueError(".npy holds objects of one kind and one size only")
        yield batch.kind.as_integers(batch.rows).astype("<i4", copy=False).tobytes()
    yield _header(0, 0) if first is None else _KIND_LINE % first[0].encode()


def _header(count: int, n: int) -> bytes:
    header = io.BytesIO()
    layout = {"descr": "<i4", "fortran_order": False, "shape": (count, n)}
    np.lib.format.write_array_header_1_0(header, layout)
    return header.getvalue()


def read(stream: io.BufferedReader, request: Request) -> Found:
    rows, kind = _array(stream), request.kind
    if rest := stream.read(100):
        kind = next((KINDS[name] for name in KINDS if rest == _KIND_LINE % name.encode()), None)
        if kind is None:
            raise ValueError("the array is followed by something other than its kind")
    for number, row in enumerate(rows, 1):
        try:
            structure = _object(kind, row)
        except ValueError as error:
            advice = "" if kind else "; if these are diagrams, name their kind"
            request.leave_out(LineError(number, f"{error}{advice}", "row"))
        else:
            yield number, structure


def _read_text(lines: Iterator[Line], request: Request) -> Found:
    raise LineError(1, "this is text, and no .npy array")


def _object(kind: Kind | None, row: Array) -> Stored:
    if kind and kind.type is not Permutation:
        return kind.from_integers(row)
    with suppress(ValueError):
        return Permutation.from_zero_based(row)
    return Permutation(row)


def _array(stream: io.BufferedReader) -> Array:
    formats = np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            version = formats.read_magic(stream)
            reader = (
                formats.read_array_header_1_0 if version[0] == 1 else formats.read_array_header_2_0
            )
            shape, by_columns, dtype = reader(stream)
    except (ValueError, SyntaxError, TypeError, tokenize.TokenError):
        raise ValueError("the .npy header is broken or cut off") from None
    if dtype.kind not in "iu" or len(shape) not in (1, 2) or min(shape) < 0:
        raise ValueError(f"expected rows of integers, not an array of {dtype} of shape {shape}")
    count, n = shape if len(shape) == 2 else (1, shape[0])
    needed = 2 * count * max(require_readable_size(n), 1) * dtype.itemsize
    require_room("this array", needed, "open it with numpy.load and its mmap_mode")
    data, size = bytearray(), count * n * dtype.itemsize
    while len(data) < size:  # In pieces, so that a header's claim allocates nothing.
        if not (piece := stream.read(min(2**24, size - len(data)))):
            raise ValueError(f"the file is cut off after {len(data):,} of {size:,} bytes of rows")
        data += piece
    return np.frombuffer(data, dtype).reshape((count, n), order="F" if by_columns else "C")


FORMAT = Format("npy", _read_text, write=write, suffixes=("npy",), keeps_notes=False)
