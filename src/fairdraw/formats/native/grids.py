"""The counts of a heatmap, as a bare matrix that NumPy, R and spreadsheets open."""

from typing import Protocol, runtime_checkable

import numpy as np

from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.output import PathLike, content_suffix, replacing

GRID_FORMATS = ("csv", "npy")


@runtime_checkable
class Tallied(Protocol):
    """A heatmap, which has a count for each pair of bins."""

    @property
    def counts(self) -> Array: ...

    @property
    def edges(self) -> Array: ...


def write_grid(counts: Array, path: PathLike, format: str | None) -> None:
    """Write a heatmap's counts. Line a of a CSV file is `counts[a]`, with no header."""
    named = format or content_suffix(path) or "csv"
    if named.lower() not in GRID_FORMATS:
        raise ValueError(
            f"a heatmap is written as csv or npy, not {brief(named)}; draw makes pictures"
        )
    with replacing(path) as stream:
        if named.lower() == "npy":
            # `np.save` asks a real file for its position, which a pipe does not have.
            np.lib.format.write_array_header_1_0(
                stream, np.lib.format.header_data_from_array_1_0(counts)
            )
            stream.write(counts.tobytes())
        else:
            stream.writelines(f"{','.join(map(str, line.tolist()))}\n".encode() for line in counts)
