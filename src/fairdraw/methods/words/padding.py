"""Words of several lengths, as those of one length that start with some padding.

The padding is the first letter, so words are in order of length, and then in their own order.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from fairdraw.methods.steps.rules import Rules
from fairdraw.methods.steps.step_function import Watch, moves_of


@dataclass(frozen=True)
class _Before:
    """The state of a word that has not begun."""

    padded: int  # It stays 0 if every shorter length is allowed.


def padded_rules(
    sizes: range,
    padding: Any,
    moves: Callable[[Any], Any],
    start: Hashable,
    is_an_end: Callable[[Any], bool],
    statistics: Mapping[str, Callable[[Any, Any], int]],
    is_built_in: bool = False,
) -> Rules:
    n, first_moves = sizes[-1], list[dict[Any, Any]]()
    is_any = len(sizes) == n + 1

    def with_padding(state: Any) -> Any:
        if not isinstance(state, _Before):
            return moves(state)
        first_moves[:] = first_moves or [moves_of(moves, Watch(n), start)]
        if padding in first_moves[0]:
            raise ValueError(f"the letter {int(padding)} is kept for the padding of shorter words")
        more = (
            {padding: _Before(state.padded + (not is_any))} if n - state.padded > sizes[0] else {}
        )
        return more | first_moves[0] if n - state.padded in sizes else more

    def ends(state: Any) -> bool:
        return (
            sizes[0] == 0 and is_an_end(start) if isinstance(state, _Before) else is_an_end(state)
        )

    def gain(own: Callable[[Any, Any], int], state: Any, letter: Any) -> int:
        if isinstance(state, _Before):
            return 0 if letter == padding else own(start, letter)
        return own(state, letter)

    gains = {name: partial(gain, own) for name, own in statistics.items()}
    return Rules(n, with_padding, _Before(0), ends, gains, is_built_in)
