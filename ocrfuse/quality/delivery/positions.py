"""Checks that blocks lie on the page, and not over others of their level (7.1)."""

from collections.abc import Iterator

from ocrfuse.formats.alto import BLOCKS, SPACES
from ocrfuse.formats.parsing import Element, children, descendants, local_name
from ocrfuse.model import Box
from ocrfuse.model.geometry import x_overlap, y_overlap
from ocrfuse.quality.delivery.findings import AltoFile, Severity, finite, label

_ROUNDING = 1  # in the file's unit
_MAJOR_OVERLAP = 0.1  # of the smaller block's area
_MOST_OVERLAPS = 1000  # blocks that all lie in one place overlap in millions of pairs


def check_positions(file: AltoFile) -> None:
    for page in descendants(file.root, "Page"):
        width, height = finite(page, "WIDTH"), finite(page, "HEIGHT")
        if width is None or height is None:
            continue
        for element in descendants(page, *SPACES.values(), *BLOCKS, "TextLine", "String"):
            box = _box(element)
            if (
                box
                and (excess := max(-box.left, -box.top, box.right - width, box.bottom - height)) > _ROUNDING
            ):
                severity = Severity.MAJOR if local_name(element) in BLOCKS else Severity.ERROR
                message = f"{label(element)} reaches {excess:g} beyond the page of {width:g} by {height:g}"
                file.report(element, severity, "position", message)


def check_overlaps(file: AltoFile) -> None:
    for parent in descendants(file.root, *SPACES.values(), "ComposedBlock"):
        is_composed = local_name(parent) == "ComposedBlock"
        # A ComposedBlock is there to let text and pictures overlap (5.9.2).
        blocks = children(parent, *(["TextBlock"] if is_composed else BLOCKS))
        for _, (a, b, share) in zip(range(_MOST_OVERLAPS), _overlaps(blocks), strict=False):
            severity = Severity.MAJOR if share > _MAJOR_OVERLAP and not is_composed else Severity.WARNING
            message = f"{label(b)} and {label(a)} (line {a.sourceline}) share {share:.1%} of the smaller"
            file.report(b, severity, "overlap", message)


def _overlaps(blocks: Iterator[Element]) -> Iterator[tuple[Element, Element, float]]:
    placed = sorted(((box, block) for block in blocks if (box := _box(block))), key=lambda pair: pair[0].top)
    reaching: list[tuple[Box, Element]] = []
    for box, block in placed:
        reaching = [pair for pair in reaching if pair[0].bottom > box.top]
        for other_box, other in reaching:
            across, down = x_overlap(box, other_box), y_overlap(box, other_box)
            if min(across, down) > _ROUNDING:
                yield other, block, across * down / min(b.width * b.height for b in (box, other_box))
        reaching.append((box, block))


def _box(element: Element) -> Box | None:
    left, top, width, height = (finite(element, name) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
    if left is None or top is None or width is None or height is None:
        return None
    return Box(left, top, left + width, top + height)
