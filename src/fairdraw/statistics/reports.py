"""Distributions as text for the terminal, as JSON and as CSV."""

import json
import math
from collections.abc import Callable, Iterator
from typing import Any

from fairdraw.runtime.spreadsheets import cell
from fairdraw.statistics.distribution import Bin, Distribution

_QUANTILES = (0, 0.05, 0.25, 0.5, 0.75, 0.95, 1)
_BAR_WIDTH = 40
_TERMINAL_BINS = 16


def heading(found: list[Distribution], about: dict[str, Any]) -> str:
    if all(each.exact for each in found):
        return f"Exact distributions over {about['family']}"
    return f"{about['size']:,} samples of {about['family']}"


def seeded_heading(found: list[Distribution], about: dict[str, Any]) -> str:
    is_exact = all(each.exact for each in found)
    return heading(found, about) + ("" if is_exact else f", seed {about['seed']}")


def as_text(found: list[Distribution], about: dict[str, Any]) -> Iterator[str]:
    yield seeded_heading(found, about)
    for distribution in found:
        yield ""
        error = "(exact)" if distribution.exact else f"+/- {distribution.standard_error:.2g}"
        yield (
            f"{distribution.name}: mean {show(distribution.mean)} "
            f"{error}, standard deviation {distribution.std:.4g}"
        )
        yield "  " + ", ".join(
            f"{_quantile_name(share)} {show(distribution.quantile(share))}" for share in _QUANTILES
        )
        for seen in distribution.observed:
            yield (
                f"  observed {show(seen.value)}: p = {seen.p_value:.3g} two-sided "
                f"({seen.p_lower:.3g} at most, {seen.p_upper:.3g} at least)"
            )
        yield from histogram_lines(distribution)


def histogram_lines(distribution: Distribution) -> Iterator[str]:
    bins = distribution.histogram(_TERMINAL_BINS)
    labels = [_label(each) for each in bins]
    width, tallest = max(map(len, labels)), max(each.samples for each in bins)
    for label, each in zip(labels, bins, strict=True):
        bar = "#" * round(_BAR_WIDTH * each.samples / tallest)
        amount = f"{each.samples:.3g}" if distribution.exact else each.samples
        yield f"  {label:>{width}} |{bar:{_BAR_WIDTH}} {amount}"


def seed_for_json(seed: int) -> int | str:
    """Return a seed as text if readers that hold numbers as floats would round it."""
    return seed if seed < 2**53 else str(seed)


def as_json(found: list[Distribution], about: dict[str, Any]) -> Iterator[str]:
    records = {
        distribution.name: {
            **({"exact": True} if distribution.exact else {}),
            **_summary(distribution),
            "observed": [seen._asdict() for seen in distribution.observed],
            "histogram": [
                dict(zip(("low", "high", _amount(distribution)), each, strict=True))
                for each in distribution.histogram()
            ],
        }
        for distribution in found
    }
    yield json.dumps({**about, "seed": seed_for_json(about["seed"]), "statistics": records})


def as_csv(found: list[Distribution], about: dict[str, Any]) -> Iterator[str]:
    """Yield one figure a line, so that summaries and histograms share their columns."""
    yield "statistic,figure,low,high,value"
    for distribution in found:
        name = cell(distribution.name)
        figures = [
            ("exact", 1) if distribution.exact else ("size", distribution.size),
            *_summary(distribution).items(),
        ]
        for seen in distribution.observed:
            figures += zip(("observed", *seen._fields[1:]), seen, strict=True)
        yield from (f"{name},{key},,,{'' if value is None else value}" for key, value in figures)
        yield from (
            f"{name},{_amount(distribution)},{low},{high},{n}"
            for low, high, n in distribution.histogram()
        )


REPORTS: dict[str, Callable[[list[Distribution], dict[str, Any]], Iterator[str]]] = {
    "text": as_text,
    "json": as_json,
    "jsonl": as_json,
    "csv": as_csv,
}


def show(value: float) -> str:
    return str(int(value)) if value == int(value) else f"{value:.6g}"


def _amount(distribution: Distribution) -> str:
    """Name what the bins of a distribution's histogram hold."""
    return "chance" if distribution.exact else "samples"


def _quantile_name(share: float) -> str:
    return {0: "min", 0.5: "median", 1: "max"}.get(share, f"q{round(100 * share):02}")


def _summary(distribution: Distribution) -> dict[str, float | None]:
    spread = {"standard_error": distribution.standard_error, "std": distribution.std}
    return {
        "mean": distribution.mean,
        **{name: None if math.isnan(value) else value for name, value in spread.items()},
        **{_quantile_name(share): distribution.quantile(share) for share in _QUANTILES},
    }


def _label(each: Bin) -> str:
    return show(each.low) if each.low == each.high else f"[{show(each.low)}, {show(each.high)})"
