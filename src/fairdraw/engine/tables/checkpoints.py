"""A table that is computed layer by layer and read in the opposite order.

When all layers fit in memory they are kept. Otherwise only the first of each block is, and a
reader recomputes the blocks as it goes: twice the time, in about the square root of the memory.
A table that can skip ahead may keep one layer for a *leap* of several blocks, and recompute the
first layers of those blocks when the reader gets there. That needs about the cube root.
A large float table is recomputed faster than fresh memory is mapped, so it is only kept once a
second reading shows that it will be reused.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo

_CACHED_BLOCK_BYTES = 2**23  # A block this small stays in the processor's cache.
_USUAL_CHECKPOINT_BYTES = 2**28
_ALWAYS_KEPT_BYTES = 2**26
_SECONDS_TO_MAP_A_BYTE = prices.KERNEL_STEP
_CACHE_LINE = 64

Steps = Callable[[Array, int, int], None]  # Takes a block, its first layer's number, and steps.


class Plan(NamedTuple):
    stride: int  # Steps in a block.
    keeps_all: bool
    cost: Cost
    waits_for_reuse: bool = False
    blocks_a_leap: int = 1


class TableSize(NamedTuple):
    """Estimates for a table of layers 0 to `depth`."""

    depth: int
    largest_layer: float  # In bytes, like the next two.
    all_layers: float
    overhead: float
    seconds: float  # To compute every layer once.

    def plan(self, limits: Limits) -> Plan:
        """Return the fastest way within the memory limit, or else the smallest way."""
        layer, depth = max(self.largest_layer, 1), max(self.depth, 1)
        plans = [self._whole(int(min(depth, max(16, _CACHED_BLOCK_BYTES / layer))))]
        root = math.isqrt(depth)
        short = max(4, _CACHED_BLOCK_BYTES / layer, self.all_layers / _USUAL_CHECKPOINT_BYTES)
        for stride in (int(min(root, short)), root):
            memory = self.all_layers / stride + (stride + 2) * layer + self.overhead
            plans.append(Plan(stride, False, Cost(2 * self.seconds, memory, rebuilds_table=True)))
        return _first_that_fits(plans, limits)

    def skipping_plan(self, limits: Limits, tile: int) -> Plan:
        """Do as `plan` does, for a table that can skip ahead and is quickest in whole tiles."""
        layer, depth = max(self.largest_layer, 1), max(self.depth, 1)

        def leaping(stride: int, kept_bytes: float) -> Plan:
            blocks = math.ceil(depth / stride)
            blocks_a_leap = min(math.isqrt(blocks), math.ceil(blocks * layer / kept_bytes))
            layers = blocks / blocks_a_leap + blocks_a_leap + stride + 6
            seconds = self.seconds * (2 + (blocks_a_leap > 1))
            cost = Cost(seconds, layers * layer + self.overhead, rebuilds_table=True)
            return Plan(stride, False, cost, blocks_a_leap=blocks_a_leap)

        stride = tile * math.ceil(_CACHED_BLOCK_BYTES / (tile * layer))
        plans = [self._whole(stride), leaping(stride, _USUAL_CHECKPOINT_BYTES), leaping(tile, 1)]
        return _first_that_fits([*plans, leaping(math.ceil(depth ** (1 / 3)), 1)], limits)

    def _whole(self, stride: int) -> Plan:
        memory = self.all_layers * (1 + 1 / stride) + self.overhead
        waits = self.all_layers > max(_ALWAYS_KEPT_BYTES, self.seconds / _SECONDS_TO_MAP_A_BYTE)
        return Plan(stride, True, Cost(self.seconds * (1 + waits), memory), waits)


def _first_that_fits(plans: list[Plan], limits: Limits) -> Plan:
    fitting = (plan for plan in plans if plan.cost.memory <= limits.max_memory)
    return next(fitting, min(plans, key=lambda plan: plan.cost.memory))


class Checkpoints:
    """Layers 0 to `depth`, in blocks: arrays whose first axis runs over successive layers.

    `first` is a block that holds layer 0 alone. `fill(block, start)` must compute `block[1:]`
    from `block[0]`, which is layer `start`. If there is a `skip`, it is given a block of two
    layers, and must compute so many steps into each in turn. Neither may refer to the table's
    owner: a cycle would keep a dropped table in memory until the garbage collector next runs.
    """

    def __init__(
        self,
        first: Array,
        fill: Callable[[Array, int], None],
        depth: int,
        plan: Plan,
        skip: Steps | None = None,
    ) -> None:
        self.plan = plan
        self._fill = fill
        self._depth = depth
        self._kept: list[tuple[int, Array]] = []
        self.last = first
        self._read_before = False
        self._filled: Memo[bool] = Memo()
        self._whole = plan.keeps_all and not plan.waits_for_reuse
        with progress.task("building the table", depth) as advance:
            if skip and not self._whole:
                self._build_by_leaps(skip, advance)
            else:
                self._build(advance)

    def _build(self, advance: Callable[[float], None]) -> None:
        spare = None if self._whole else self._new_block()
        for start in range(0, self._depth, self.plan.stride):
            block = self._compute(start, self.last, spare)
            self._kept.append((start, block if self._whole else self.last))
            self.last = block[-1:].copy()
            advance(len(block) - 1)

    def _build_by_leaps(self, skip: Steps, advance: Callable[[float], None]) -> None:
        starts = range(0, self._depth, self.plan.stride * self.plan.blocks_a_leap)
        checkpoints, pair = self._new_layers(len(starts) + 1), self._new_layers(2)
        checkpoints[0] = pair[0] = self.last[0]
        for i, start in enumerate(starts):
            self._kept.append((start, checkpoints[i : i + 1]))
            steps = min(starts.step, self._depth - start)
            checkpoints[i + 1] = _skipped(skip, pair, start, steps)
            advance(steps)
        self.last = checkpoints[-1:]

    def fits(self, limits: Limits) -> bool:
        return self.plan.cost.memory <= limits.max_memory

    def descending(
        self, fill_nearby: Steps | None = None, is_retry: bool = False
    ) -> Iterator[tuple[int, Array]]:
        """Yield each block with the number of its first layer, last block first.

        Neighbouring blocks share a layer. A block is valid until the next one is asked for.
        `fill_nearby` recomputes only what this reader needs, into a block of either kind. A plan
        with leaps needs it.
        """
        if self.plan.keeps_all and self._read_before and not self._whole and not is_retry:
            self._filled.get(self._keep_all)
        self._read_before = True
        if self._whole:
            yield from reversed(self._kept)
            return
        spare = self._new_block()
        with progress.task("walking the table", self._depth) as advance:
            for start, checkpoint in self._checkpoints(fill_nearby):
                block = self._compute(start, checkpoint, spare, fill_nearby)
                yield start, block
                advance(len(block) - 1)

    def _checkpoints(self, skip: Steps | None) -> Iterator[tuple[int, Array]]:
        """Yield the first layer of each block, last block first."""
        stride, blocks = self.plan.stride, self.plan.blocks_a_leap
        if blocks == 1:
            yield from reversed(self._kept)
            return
        assert skip
        between, pair = self._new_layers(blocks), self._new_layers(2)
        for leap, checkpoint in reversed(self._kept):
            starts = range(leap, min(self._depth, leap + blocks * stride), stride)
            between[0] = pair[0] = checkpoint[0]
            for i, start in enumerate(starts[:-1]):
                between[i + 1] = _skipped(skip, pair, start, stride)
            for i in reversed(range(len(starts))):
                yield starts[i], between[i : i + 1]

    def _keep_all(self) -> bool:
        with progress.task("keeping the table", len(self._kept)) as advance:
            for i, (start, checkpoint) in enumerate(self._kept):
                self._kept[i] = start, self._compute(start, checkpoint, None)
                advance(1)
        self._whole, self.last = True, self.last.copy()  # A view would keep every checkpoint.
        return True

    def _new_block(self) -> Array:
        return self._new_layers(min(self.plan.stride, self._depth) + 1)

    def _new_layers(self, count: int) -> Array:
        """Allocate zeros that start on a cache line, so that no vector straddles two."""
        size, item = count * self.last.size, self.last.itemsize
        room = np.zeros(size + _CACHE_LINE // item, self.last.dtype)
        first = -room.ctypes.data % _CACHE_LINE // item
        return room[first : first + size].reshape(count, *self.last.shape[1:])

    def _compute(
        self, start: int, checkpoint: Array, spare: Array | None, fill: Steps | None = None
    ) -> Array:
        room = self._new_block() if spare is None else spare
        block = room[: self._depth - start + 1]
        block[:1] = checkpoint[:1]
        if fill:
            fill(block, start, len(block) - 1)
        else:
            self._fill(block, start)
        return block


def _skipped(skip: Steps, pair: Array, start: int, steps: int) -> Array:
    """Take `pair[0]` so many steps on."""
    skip(pair, start, steps)
    if steps % 2:
        pair[0] = pair[1]
    return pair[0]
