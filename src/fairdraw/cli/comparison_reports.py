"""Comparisons and their summary, as text for the terminal, as CSV and as JSON lines."""

import json
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from fairdraw.cli.terminal import say
from fairdraw.runtime.spreadsheets import cell
from fairdraw.statistics import pooling
from fairdraw.statistics.comparison import COLUMNS, NOTHING_TO_TEST, Comparison, records
from fairdraw.statistics.model_words import stricter_than
from fairdraw.statistics.reports import seed_for_json, show

_WIDTH = 100
_LEVEL = 0.05
# Among the values that an RNA's model fixes, the first two would only repeat its pairs.
_RNA_WORDS = {"blocks": "", "largest_block": "", "arcs": "pairs", "singletons": "unpaired"}
_LEGEND = (
    "The spread is the standard deviation, and p is two-sided. The corrected p allows for testing "
    "several statistics (Holm's method), and is marked high or low where it is below 0.05."
)
_SUMMARY_LEGEND = (
    "Each line counts the structures in which the statistic can vary, and those above their "
    "model's mean. A z is the observed value less that mean, over the spread. The p is two-sided, "
    "for the sum of the z, and is not corrected for the number of lines."
)
_DIFFERENCE_LEGEND = (
    "The difference is a group's mean z less that of the last group. Its p is two-sided, from "
    "dealing the structures of the two groups out again at random."
)
_RELATIVES = (
    "Relatives are not independent evidence: related RNAs share one history, so for them p is too "
    "small, and a whole family may count for little more than one structure."
)


class Context(NamedTuple):
    noun: str
    number: int  # Of the object in its file, from 1.
    name: str | None
    group: str  # The name of that file.
    has_other_groups: bool
    place: int  # Among the objects of all files, from 1.
    notes: list[str]  # How the object was read or changed.
    size: int
    seed: int = 0


def title_of(context: Context) -> str:
    title = f"{context.noun} {context.number}"
    if context.has_other_groups:
        title = f"{context.group}, {title}"
    return title + (f" ({context.name})" if context.name else "")


def _filled(sentences: Iterable[str], indent: str = "") -> Iterator[str]:
    return (textwrap.fill(each, _WIDTH, subsequent_indent=indent) for each in sentences)


def _aligned(table: Sequence[Sequence[str]], labels: int = 1) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for line in table:
        sides: list[Any] = [str.ljust] * labels + [str.rjust] * (len(line) - labels)
        yield "  ".join(
            side(*each) for side, *each in zip(sides, line, widths, strict=True)
        ).rstrip()


def _rounded(value: float) -> str:
    return f"{value:.0f}" if value >= 1000 or value % 1 == 0 else f"{value:.3g}"


def as_text(found: Comparison | None, context: Context) -> Iterator[str]:
    words = _RNA_WORDS if context.noun == "structure" else {}

    def listed(label: str, values: dict[str, float]) -> list[str]:
        named = [
            f"{word}={show(value)}" for s, value in values.items() if (word := words.get(s, s))
        ]
        return [f"{label}: {', '.join(named)}."] if named else []

    if context.place > 1:
        yield ""
    yield title_of(context)
    if found is None:
        yield from _filled(context.notes, "  ")
        return
    sentences = [f"Model: {found.description}", *context.notes]
    sentences += listed("Fixed by the model", found.fixed)
    yield from _filled(sentences + listed("As observed in every sample", found.constant), "  ")
    if not found.rows:
        yield NOTHING_TO_TEST
        return
    table, is_marked = [("statistic", "observed", "mean", "spread", "p", "corrected p", "")], False
    for model, observed, p_value, p_corrected in found.rows:
        verdict = "" if p_corrected >= _LEVEL else "high" if observed > model.mean else "low"
        figures = _rounded(observed), _rounded(model.mean), _rounded(model.std)
        name = (words.get(model.name) or model.name) + (" (exact)" if model.exact else "")
        table.append((name, *figures, f"{p_value:.2g}", f"{p_corrected:.2g}", verdict))
        is_marked |= bool(verdict)
    yield from ("", *_aligned(table), "")
    yield from _filled(_remarks(found, context, is_marked))


def _remarks(found: Comparison, context: Context, is_marked: bool) -> Iterator[str]:
    if not all(row.distribution.exact for row in found.rows):
        smallest = min(1, 2 / (context.size + 1))
        drawn = f"{context.size:,} samples with seed {context.seed}"
        yield f"From {drawn}, so no sampled p is below {smallest:.2g}."
        if not is_marked and smallest * len(found.rows) >= _LEVEL:
            needed = round(2 * len(found.rows) / _LEVEL)
            yield f"These samples are too few for any mark, which needs a --size from {needed}."
    if is_marked and context.noun == "structure" and (stricter := stricter_than(found.kept)):
        yield f"A mark may only show that this model is too loose. Try --keep {stricter} next."
    if context.place == 1:
        yield _LEGEND


def as_json(found: Comparison | None, context: Context) -> Iterator[str]:
    record = {
        "object": context.number,
        "name": context.name,
        "group": context.group,
        "family": found and repr(found.model),
        "model": found and found.description,
        "notes": context.notes,
        "size": context.size,
        "seed": seed_for_json(context.seed),
        "fixed": found.fixed if found else {},
        "constant": found.constant if found else {},
        "statistics": {row.distribution.name: row.figures() for row in found.rows} if found else {},
    }
    yield json.dumps(record)


def _csv_line(record: dict[str, Any]) -> str:
    cells = (
        "" if v is None else cell(v) if isinstance(v, str) else str(v * 1) for v in record.values()
    )
    return ",".join(cells)


def as_csv(found: Comparison | None, context: Context) -> Iterator[str]:
    if context.place == 1:
        yield ",".join(COLUMNS)
    about = {"object": context.number, "name": context.name, "group": context.group}
    yield from map(_csv_line, records(found, about, context.notes))


REPORTS: dict[str, Callable[[Comparison | None, Context], Iterator[str]]] = {
    "text": as_text,
    "csv": as_csv,
    "jsonl": as_json,
    "json": as_json,
}


def summary(
    lines: Sequence[dict[str, Any]], remarks: Sequence[str], last: Context, format: str
) -> Iterator[str]:
    """Report the pooled results. Of the `remarks` on single structures, equal ones are counted."""
    columns = list(lines[0] if lines else pooling.COLUMNS)
    counted = (
        f"{note} ({n} structure{'s' if n > 1 else ''})." for note, n in Counter(remarks).items()
    )
    if format != "text":
        if format == "csv":
            yield ",".join(columns)
        yield from map(_csv_line if format == "csv" else json.dumps, lines)
        for remark in (*counted, _RELATIVES):
            say(remark)
        return
    table = [columns, *([pooling.shown(name, line[name]) for name in columns] for line in lines)]
    drawn = f"From {last.size:,} samples of each model, with seed {last.seed}."
    drawn += f" No p is below {min(1, 2 / (last.size + 1)):.2g}."
    legends = [_SUMMARY_LEGEND, _DIFFERENCE_LEGEND] if "against" in columns else [_SUMMARY_LEGEND]
    yield from (*_aligned(table, 2), "")
    yield from _filled((*counted, drawn, *legends, _RELATIVES))
