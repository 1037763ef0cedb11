"""How many glyphs the largest classes hold, as a number and as a curve."""

from collections.abc import Sequence
from math import ceil, log10

import numpy as np

SHARES = (0.25, 0.5, 0.75, 0.9)
_LEFT, _TOP, _WIDTH, _HEIGHT = 70, 50, 600, 320


def classes_needed(sizes: Sequence[int], share: float) -> int:
    """`sizes` go from the largest."""
    return int(np.searchsorted(np.cumsum(sizes), share * sum(sizes))) + 1


def coverage_svg(sizes: Sequence[int]) -> bytes:
    """The axis of classes is logarithmic, since most classes hold one glyph."""
    decades = max(ceil(log10(len(sizes))), 1)
    covered = np.cumsum(sizes) / sum(sizes)

    def at(classes: int, share: float) -> tuple[int, int]:
        return round(_LEFT + _WIDTH * log10(classes) / decades), round(_TOP + _HEIGHT * (1 - share))

    parts = [_text(_LEFT, 28, f"Share of the {sum(sizes):,} glyphs in the largest classes", "start")]
    for share in (0, 0.25, 0.5, 0.75, 1):
        x, y = at(1, share)
        parts += [f'<path d="M{x} {y}h{_WIDTH}" stroke="#ddd"/>', _text(x - 8, y + 5, f"{share:.0%}", "end")]
    for classes in (10**power for power in range(decades + 1)):
        x, y = at(classes, 0)
        parts += [
            f'<path d="M{x} {y}v-{_HEIGHT}" stroke="#ddd"/>',
            _text(x, y + 20, f"{classes:,}", "middle"),
        ]
    parts.append(_text(_LEFT + _WIDTH // 2, _TOP + _HEIGHT + 44, "classes", "middle"))
    curve = dict.fromkeys(at(number, share) for number, share in enumerate(covered.tolist(), 1))
    points = " ".join(f"{x},{y}" for x, y in curve)
    parts.append(f'<polyline points="{points}" fill="none" stroke="#1f5fa8" stroke-width="2"/>')
    for needed in {classes_needed(sizes, share): None for share in SHARES}:
        x, y = at(needed, covered[needed - 1])
        parts += [
            f'<circle cx="{x}" cy="{y}" r="4" fill="#1f5fa8"/>',
            _text(x + 8, y + 16, f"{needed:,}", "start"),
        ]
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 430"'
        ' font-family="sans-serif" font-size="14">'
        f'<rect width="720" height="430" fill="white"/>{"".join(parts)}</svg>\n'
    ).encode()


def _text(x: int, y: int, text: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>'
