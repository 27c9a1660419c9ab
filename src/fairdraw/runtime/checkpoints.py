"""A table that is computed layer by layer and read in the opposite order.

When all layers fit in memory they are kept. Otherwise only the first of each block is, and a
reader recomputes the blocks as it goes: twice the time, in about the square root of the memory.
A large float table is recomputed faster than fresh memory is mapped, so it is only kept once a
second reading shows that it will be reused.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fairdraw.runtime import progress
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo

_CACHED_BLOCK_BYTES = 2**23  # A block this small stays in the processor's cache.
_USUAL_CHECKPOINT_BYTES = 2**28
_ALWAYS_KEPT_BYTES = 2**26
_SECONDS_TO_MAP_A_BYTE = 1e-9


class Plan(NamedTuple):
    stride: int  # Steps in a block.
    keeps_all: bool
    cost: Cost
    waits_for_reuse: bool = False


class TableSize(NamedTuple):
    """Estimates for a table of layers 0 to `depth`."""

    depth: int
    largest_layer: float  # In bytes, like the next two.
    all_layers: float
    overhead: float
    seconds: float  # To compute every layer once.

    def plan(self, limits: Limits) -> Plan:
        """The fastest way within the memory limit, or else the smallest way."""
        layer, depth = max(self.largest_layer, 1), max(self.depth, 1)
        stride = int(min(depth, max(16, _CACHED_BLOCK_BYTES / layer)))
        whole = self.all_layers * (1 + 1 / stride) + self.overhead
        waits = self.all_layers > max(_ALWAYS_KEPT_BYTES, self.seconds / _SECONDS_TO_MAP_A_BYTE)
        plans = [Plan(stride, True, Cost(self.seconds * (1 + waits), whole), waits)]
        root = math.isqrt(depth)
        short = max(4, _CACHED_BLOCK_BYTES / layer, self.all_layers / _USUAL_CHECKPOINT_BYTES)
        for stride in (int(min(root, short)), root):
            memory = self.all_layers / stride + (stride + 2) * layer + self.overhead
            plans.append(Plan(stride, False, Cost(2 * self.seconds, memory)))
        fitting = (plan for plan in plans if plan.cost.memory <= limits.max_memory)
        return next(fitting, min(plans, key=lambda plan: plan.cost.memory))


class Checkpoints:
    """Layers 0 to `depth`, in blocks: arrays whose first axis runs over successive layers.

    `first` is a block that holds layer 0 alone. `fill(block, start)` must compute `block[1:]`
    from `block[0]`, which is layer `start`. It must not refer to the table's owner: a cycle would
    keep a dropped table in memory until the garbage collector next runs.
    """

    def __init__(
        self, first: Array, fill: Callable[[Array, int], None], depth: int, plan: Plan
    ) -> None:
        self.plan = plan
        self._fill = fill
        self._depth = depth
        self._kept: list[tuple[int, Array]] = []
        self.last = first
        self._read_before = False
        self._filled: Memo[bool] = Memo()
        self._whole = plan.keeps_all and not plan.waits_for_reuse
        spare = None if self._whole else self._new_block()
        with progress.task("building the table", depth) as advance:
            for start in range(0, depth, plan.stride):
                block = self._compute(start, self.last, spare)
                self._kept.append((start, block if self._whole else self.last))
                self.last = block[-1:].copy()
                advance(len(block) - 1)

    def fits(self, limits: Limits) -> bool:
        return self.plan.cost.memory <= limits.max_memory

    def descending(self) -> Iterator[tuple[int, Array]]:
        """Each block with the number of its first layer, last block first.

        Neighbouring blocks share a layer. A block is valid until the next one is asked for.
        """
        if self.plan.keeps_all and self._read_before and not self._whole:
            self._filled.get(self._keep_all)
        self._read_before = True
        if self._whole:
            yield from reversed(self._kept)
            return
        spare = self._new_block()
        with progress.task("walking the table", self._depth) as advance:
            for start, checkpoint in reversed(self._kept):
                block = self._compute(start, checkpoint, spare)
                yield start, block
                advance(len(block) - 1)

    def _keep_all(self) -> bool:
        with progress.task("keeping the table", len(self._kept)) as advance:
            for i, (start, checkpoint) in enumerate(self._kept):
                self._kept[i] = start, self._compute(start, checkpoint, None)
                advance(1)
        self._whole = True
        return True

    def _new_block(self) -> Array:
        return np.empty((self.plan.stride + 1, *self.last.shape[1:]), self.last.dtype)

    def _compute(self, start: int, checkpoint: Array, spare: Array | None) -> Array:
        block = (self._new_block() if spare is None else spare)[: self._depth - start + 1]
        block[:1] = checkpoint[:1]
        self._fill(block, start)
        return block
