"""The compiled loops of `upper_bounds`, on the packed numbers of `wide`.

Each passes over a `Stretch`. `layers[i]` holds the entries before its step i, and `following` those
after its last step. If the graph fans out, a layer starts with a tree of `run_kernels`.
"""

from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.chance.random_kernels import REJECTED
from fairdraw.engine.chance.wide_kernels import (
    NO_EXPONENT,
    draw_ticket,
    entry_for,
    plus_product,
    product_tickets,
    product_wins,
    ticket_exponent,
    times,
)
from fairdraw.engine.graph import Stretch
from fairdraw.engine.tables.bounded.run_kernels import (
    fill_running,
    fill_tree,
    pick_under,
    run_total,
    spend_on_run,
)
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, lean_kernel


class Weighing(NamedTuple):
    factors: Array  # A tree of the weight of each kind of move.
    running: Array  # Its running totals, if moves run through kinds. Otherwise it is empty.
    fans_out: bool
    bits: int


@inlined
def _moves_of(stretch: Stretch, state: int) -> tuple[int, int]:
    """Return the place of a state's first move, and how many it has."""
    if len(stretch.offsets) == 0:
        return state * stretch.slots, stretch.slots
    first = stretch.offsets[np.uint64(state)]
    return first, stretch.offsets[np.uint64(state + 1)] - first


@inlined
def _start(values: Array, first: int, stretch: Stretch) -> Any:
    """Return the place of the moves from `first` on, in an array that may repeat."""
    if len(values) == len(stretch.targets):
        return first
    return first % len(values) if len(values) > stretch.slots else 0


@inlined
def _width_and_kind(stretch: Stretch, width_at: int, kind_at: int) -> tuple[Any, Any]:
    width, kind = stretch.widths[np.uint64(width_at)], stretch.kinds[np.uint64(kind_at)]
    return np.int64(width), np.int64(kind)


@lean_kernel
def fill(
    layers: Array, following: Array, running: Array, stretch: Stretch, weighing: Weighing
) -> None:
    """Fill a stretch of the table. If the graph fans out, `running` is room for a layer's sums."""
    factors, bits, spans, u = weighing.factors, weighing.bits, stretch.spans, np.uint64
    after, fans_out = following, weighing.fans_out
    for step in range(len(layers) - 1, -1, -1):
        layer, low, next_low = layers[u(step)], spans[u(step), 0], spans[u(step + 1), 0]
        states, next_states = spans[u(step), 1] - low, spans[u(step + 1), 1] - next_low
        if fans_out:
            after = after[: 2 * next_states]
            fill_running(running, after, bits)
        for place in range(states):
            first, count = _moves_of(stretch, low + place)
            widths = _start(stretch.widths, first, stretch)
            kinds = _start(stretch.kinds, first, stretch)
            mantissa, exponent, terms = 0, NO_EXPONENT, count
            for slot in range(count):
                target = stretch.targets[u(first + slot)] - next_low
                if u(target) >= u(next_states):
                    continue
                width, kind = _width_and_kind(stretch, widths + slot, kinds + slot)
                entry = after[u(next_states * fans_out + target)]
                factor = factors[u(len(factors) // 2 + kind)]
                if width > 1:
                    terms += width
                    if fans_out:
                        entry = run_total(after, running, target, width, bits)
                    elif len(weighing.running):
                        factor = run_total(factors, weighing.running, kind, width, bits)
                    else:
                        entry = times(entry, width, bits)
                mantissa, exponent = plus_product(mantissa, exponent, entry, factor, bits)
            layer[u(states * fans_out + place)] = entry_for(mantissa, exponent, terms, bits)
        if fans_out:
            fill_tree(layer[: 2 * states], bits)
        after = layer


@inlined
def _take_step(
    stream: Array,
    place: int,
    step: int,
    layer: Array,
    after: Array,
    stretch: Stretch,
    weighing: Weighing,
) -> tuple[int, int, int]:
    """Draw one move, and return its target or REJECTED, its letter and its kind."""
    factors, spans, u = weighing.factors, stretch.spans, np.uint64
    low, next_low, fans_out = spans[u(step), 0], spans[u(step + 1), 0], weighing.fans_out
    next_states = spans[u(step + 1), 1] - next_low
    own = layer[u((spans[u(step), 1] - low) * fans_out + place)]
    ticket, unit = draw_ticket(stream, own, weighing.bits), ticket_exponent(own, weighing.bits)
    first, count = _moves_of(stretch, low + place)
    widths, kinds = _start(stretch.widths, first, stretch), _start(stretch.kinds, first, stretch)
    for slot in range(count):
        target = stretch.targets[u(first + slot)] - next_low
        if u(target) >= u(next_states):
            continue
        width, kind = _width_and_kind(stretch, widths + slot, kinds + slot)
        entry = after[u(next_states * fans_out + target)]
        factor, skipped = factors[u(len(factors) // 2 + kind)], 0
        if width > 1 and (fans_out or len(weighing.running) > 0):
            tree = after[: 2 * next_states] if fans_out else factors
            start, other = (target, factor) if fans_out else (kind, entry)
            ticket, node = spend_on_run(ticket, unit, tree, start, width, other)
            if ticket >= 0:
                continue
            wins = product_wins(stream, ticket, unit, tree[u(node)], other)
            skipped = pick_under(stream, tree, node) - start if wins else -1
            target, kind = (target + skipped, kind) if fans_out else (target, kind + skipped)
        else:
            each = product_tickets(unit, entry, factor)
            ticket -= each * width
            if ticket >= 0:
                continue
            if width > 1:
                skipped = int(ticket // each) + width
                ticket += (width - 1 - skipped) * each
            skipped = skipped if product_wins(stream, ticket, unit, entry, factor) else -1
        letter = stretch.letters[u(_start(stretch.letters, first, stretch) + slot)] + skipped
        return target if skipped >= 0 else REJECTED, letter, kind
    return REJECTED, 0, 0


@lean_kernel
def walk(
    paths: Array,
    places: Array,
    streams: Array,
    first_step: int,
    layers: Array,
    following: Array,
    stretch: Stretch,
    weighing: Weighing,
) -> None:
    """Advance the walkers that are not rejected, and record their letters and kinds of move.

    `paths` is int32[walker, (letters, kinds), step].
    """
    u = np.uint64
    for i in range(len(paths)):
        place, stream, step = places[i], streams[i], 0
        while step < len(layers) and place != REJECTED:
            after = layers[u(step + 1)] if step + 1 < len(layers) else following
            place, letter, kind = _take_step(
                stream, place, step, layers[u(step)], after, stretch, weighing
            )
            # If no kinds are kept, the letter takes the kind's place.
            paths[u(i), u(paths.shape[1] - 1), u(first_step + step)] = kind
            paths[u(i), 0, u(first_step + step)] = letter
            step += 1
        places[i] = place


@lean_kernel
def add_gains(gains: Array, totals: Array, paths: Array) -> None:
    """Add what each path gains to `totals`, which is int64[walker, statistic]."""
    for i in range(len(paths)):
        for statistic in range(gains.shape[1]):
            total = 0
            for kind in paths[i, 1]:
                total += gains[np.uint64(kind), statistic]
            totals[i, statistic] += total
