"""Lays out the error/reject curves, in percent of the plot's width and height."""

from dataclasses import dataclass
from itertools import count

from ocrfuse.quality.evaluation.summary import OutputSummary

# Past this, keying the page again costs less than checking the rejects.
_WIDEST_REJECT = 0.5
_TICKS = 5


@dataclass(frozen=True, slots=True)
class Chart:
    curves: dict[int, list[tuple[float, float]]]  # by the result's position
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]


def reject_chart(results: list[OutputSummary]) -> Chart | None:
    curves = {number: result.reject_curve for number, result in enumerate(results) if result.reject_curve}
    if not curves:
        return None
    x_ticks = _ticks(min(_WIDEST_REJECT, max(curve[-1].reject for curve in curves.values())))
    y_ticks = _ticks(max(curve[0].error for curve in curves.values()))
    return Chart(
        {
            number: [(100 * rates.reject / x_ticks[-1], 100 * rates.error / y_ticks[-1]) for rates in curve]
            for number, curve in curves.items()
        },
        _labelled(x_ticks),
        _labelled(y_ticks),
    )


def _ticks(highest: float) -> list[float]:
    """Round values from zero up to one that is at least `highest`."""
    steps = (digit * 10.0**power for power in count(-4) for digit in (1, 2, 5))
    step = next(step for step in steps if step * _TICKS >= highest)
    last = next(number for number in count(1) if number * step >= highest)
    return [number * step for number in range(last + 1)]


def _labelled(ticks: list[float]) -> list[tuple[float, str]]:
    return [(100 * tick / ticks[-1], f"{100 * tick:g}%") for tick in ticks]
