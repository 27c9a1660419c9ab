"""Call a user's functions: check what they give, and stop when that passes the limits."""

from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any

import psutil

from fairdraw.engine.automata.explorer import require_hashable
from fairdraw.runtime import budget
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.limits import Cost
from fairdraw.runtime.progress import Advance
from fairdraw.runtime.refusals import PastLimitsError

_PAIRS = frozenset([tuple, list])
_MOVES_AT_ONCE = 64
_SECONDS_BETWEEN_CHECKS = 0.005
_BYTES_A_STATE, _BYTES_A_MOVE = 150, 40  # With the arrays that are made of them afterwards.
_MOST_MOVES = 2**30 - 2**20
_FEW_STATES_A_STEP = 100  # With no more new states than this at a step, they are not the trouble.
_SECONDS_TO_EXPLORE_AGAIN = 3


def call(name: str, function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except Exception as error:
        _note(error, name, *arguments)
        raise


def _note(error: Exception, name: str, *arguments: Any) -> None:
    error.add_note(f"This was raised by {name}({', '.join(map(brief, arguments))}).")


class Watch:
    """Stops an exploration that passes the limits of its caller.

    States may be of any size, so it takes their memory to be the growth of the whole process.
    """

    def __init__(
        self, n: int, advance: Advance = lambda amount: None, is_built_in: bool = False
    ) -> None:
        self._is_built_in = is_built_in
        self._limits, self._n, self._advance = budget.current_limits(), n, advance
        self._started, self._held = budget.now(), psutil.Process().memory_info().rss
        self._next_check, self._step, self._states = self._started, 0, 1
        self._cheap_steps = 0  # Few enough to explore again, in search of a size that would fit.

    def __call__(self, step: int, states: int, moves: int) -> None:
        if budget.now() > self._next_check:
            self._advance(step - self._step)
            self._step, self._states = step, states
            self.check(moves)

    def check(self, moves: int, state: str = "") -> None:
        grown = psutil.Process().memory_info().rss - self._held
        memory = max(grown, _BYTES_A_STATE * self._states) + _BYTES_A_MOVE * moves
        spent = Cost(budget.now() - self._started, memory)
        self._next_check = self._started + spent.seconds + _SECONDS_BETWEEN_CHECKS
        if passed := "2**30 moves" if moves > _MOST_MOVES else self._limits.passed_by(spent):
            budget.stop(self._refusal(passed, spent, moves, state))
        is_cheap = self._limits.allow(Cost(2 * spent.seconds, 2 * spent.memory))
        if is_cheap and spent.seconds < _SECONDS_TO_EXPLORE_AGAIN:
            self._cheap_steps = max(0, self._step - 1)

    def _refusal(self, passed: str, spent: Cost, moves: int, state: str) -> PastLimitsError:
        step = max(1, self._step)
        cause = f"exploring passed {passed} with {self._states:,} states"
        cause += f" at step {step:,} of {self._n:,}"
        if state:
            cause += f", when moves({state}) had given {moves:,} moves and not stopped"
        advice = "raise the limit"
        if not self._is_built_in and (state or self._states > _FEW_STATES_A_STEP * step):
            advice = "a smaller state would help: keep only what decides which letters may follow"
        refusal = PastLimitsError.of(cause, advice, spent)
        refusal.size_within_reach = 0 if self._is_built_in else self._cheap_steps
        return refusal


def moves_of(moves: Callable[[Any], Any], watch: Watch, state: Any) -> dict[Any, Any]:
    """Return the next state for each letter."""
    found: dict[Any, Any] = {}
    try:
        given = moves(state)
    except Exception as error:
        _note(error, "moves", state)
        raise
    try:
        source = iter(given.items() if isinstance(given, dict | Mapping) else given)
    except TypeError:
        raise TypeError(
            f"moves({brief(state)}) must give pairs of a letter and a state, not {brief(given)}"
        ) from None
    while True:
        try:
            pairs, before = list(islice(source, _MOVES_AT_ONCE)), len(found)
        except Exception as error:
            _note(error, "moves", state)
            raise
        try:
            found.update(pairs)
            is_plain = len(found) == before + len(pairs) and _PAIRS.issuperset(map(type, pairs))
        except (TypeError, ValueError):
            is_plain = False
        if not is_plain:
            _require_new_pairs(state, pairs, islice(found, before))
        if len(pairs) < _MOVES_AT_ONCE:
            return found
        if before:
            watch.check(len(found), brief(state))


def _require_new_pairs(state: Any, pairs: list[Any], earlier: Iterable[Any]) -> None:
    letters = set(earlier)
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise TypeError(
                f"moves({brief(state)}) gives {brief(pair)}, "
                "which is not a pair of a letter and the next state"
            )
        require_hashable(state, "letter", pair[:1])
        if pair[0] in letters:
            raise ValueError(f"moves({brief(state)}) gives the letter {brief(pair[0])} twice")
        letters.add(pair[0])
