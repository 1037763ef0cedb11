"""Confidence intervals for pooled rates.

Errors come in clusters, so the page is the unit that is sampled: an interval that took characters
to be independent would be far too narrow.
"""

from collections.abc import Sequence
from math import sqrt
from statistics import pvariance

Interval = tuple[float, float]

_STUDENT_95 = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 5: 2.571}


def ratio_interval(parts: Sequence[int], wholes: Sequence[int]) -> Interval | None:
    """The 95% jackknife interval of `sum(parts) / sum(wholes)`; None unless two wholes exceed zero."""
    if sum(whole > 0 for whole in wholes) < 2:
        return None
    all_parts, all_wholes = sum(parts), sum(wholes)
    one_left_out = [(all_parts - p) / (all_wholes - w) for p, w in zip(parts, wholes, strict=True)]
    freedom = len(parts) - 1
    margin = _student(freedom) * sqrt(freedom * pvariance(one_left_out))
    return max(0.0, all_parts / all_wholes - margin), all_parts / all_wholes + margin


def _student(freedom: int) -> float:
    # Past the table, the start of the series in 1/freedom is within 0.01.
    return _STUDENT_95.get(freedom, 1.96 + 2.372 / freedom + 3.2 / freedom**2)
