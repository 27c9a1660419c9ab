"""The limit shape of a large 4-noncrossing partition: its tableau's mean row lengths.

    python examples/limit_shape.py [N] [PICTURE]

Scaled by the root of n, each of the three rows follows a half ellipse.
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import fairdraw as fd

n = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
picture = sys.argv[2] if len(sys.argv) > 2 else "limit_shape.png"

partitions = fd.SetPartitions(n, noncrossing=4).sample(200, rng=1)
walks = np.zeros((len(partitions), 2 * n + 1, 3))
for walk, partition in zip(walks, partitions, strict=True):
    lengths = fd.VacillatingTableau.from_partition(partition).row_lengths()
    walk[:, : lengths.shape[1]] = lengths / np.sqrt(n)

figure = Figure(figsize=(7, 3.5), layout="constrained")
axes = figure.add_subplot(xlabel="point / n", ylabel="row length / root of n")
time = np.linspace(0, 1, 2 * n + 1)
axes.plot(time, walks[0], color="lightgrey", linewidth=0.6)
axes.plot(time, walks.mean(axis=0), label=[f"row {row}, mean" for row in (1, 2, 3)])
axes.legend(frameon=False)
figure.savefig(picture, dpi=120)
print("mean rows at the midpoint:", walks[:, n].mean(axis=0).round(2))
