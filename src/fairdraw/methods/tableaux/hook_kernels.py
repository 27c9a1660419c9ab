"""The hook walk of Greene, Nijenhuis and Wilf (1979), for a shape with any number of rows."""

import numpy as np

from fairdraw.engine.chance.random_kernels import below
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import kernel


@kernel
def hook_walks(words: Array, streams: Array, shape: Array, columns: Array) -> None:
    """Put each entry, from the largest, at the corner where a walk from a uniform box ends."""
    n = words.shape[1]
    boxes = np.empty((n, 2), np.int32)  # Those that are gone are dropped when they are drawn.
    for i in range(len(words)):
        widths, heights, listed = shape.copy(), columns.copy(), 0
        for row in range(len(shape)):
            for column in range(shape[row]):
                boxes[listed, 0], boxes[listed, 1] = row, column
                listed += 1
        entry = n
        while entry:
            drawn = int(below(streams[i], listed))
            row, column = int(boxes[drawn, 0]), int(boxes[drawn, 1])
            if column >= widths[row]:
                listed -= 1
                boxes[drawn, 0], boxes[drawn, 1] = boxes[listed, 0], boxes[listed, 1]
                continue
            while True:
                arm, leg = widths[row] - 1 - column, heights[column] - 1 - row
                if arm == 0 or leg == 0:  # Every walk from here ends at the same corner.
                    break
                jump = int(below(streams[i], arm + leg)) + 1
                if jump <= arm:
                    column += jump
                else:
                    row += jump - arm
            row, column = row + leg, column + arm
            widths[row] -= 1
            heights[column] -= 1
            entry -= 1
            words[i, entry] = row + 1
