"""Without a scan: whether to believe a line that only one source has, and that has no coordinates."""

from collections.abc import Sequence
from statistics import median

from rapidfuzz import fuzz

from ocrfuse.layout.matching.commentary import is_remark
from ocrfuse.model import Box, Line, Page
from ocrfuse.model.geometry import x_overlap

MAX_LONE_SHARE = 0.3  # of the text that others bear out; a source with more of its own is inventing
REPEAT = 90  # per cent; a line so like a passage that others have is that passage again
MIN_REPEAT = 20  # characters; shorter lines do recur
MIN_LOOP = 25  # words
ROOM = 0.6  # of the height that a passage needs, which must be free for it
MARGIN = 0.04  # of the page's height, at its head and foot, which holds no text


def unfounded(layout: Page, lone: Sequence[int], others: int) -> list[int]:
    """Of one source's lone lines, by their places in the layout: those that the `others` speak against.

    A gap between two lines with coordinates is a ground for a line, and the lack of one is against it.
    Where there is nothing to measure, two other sources outvote it, and one does not.
    """
    lines, alone = layout.lines, set(lone)
    shared = " ".join(line.text for index, line in enumerate(lines) if index not in alone)
    if not shared.strip():
        return []
    rejected = [
        index for index in lone if is_remark(lines[index].text) or _repeats(lines[index].text, shared)
    ]
    rest = sorted(alone - set(rejected))
    is_inventive = sum(len(lines[index].text) for index in rest) > MAX_LONE_SHARE * len(shared)
    for run in _runs(rest):
        before = next((line for line in reversed(lines[: run[0]]) if line.box), None)
        after = next((line for line in lines[run[-1] :] if line.box), None)
        length = sum(len(lines[index].text) for index in run)
        if before and after and before.box and after.box and not _is_next_column(before.box, after.box):
            is_founded = _has_room(length, after.box.top - before.box.bottom, lines)
        else:
            room = _room_in_margins(before, after, layout)
            is_founded = others == 1 and not is_inventive and (room is None or _has_room(length, room, lines))
        rejected += [] if is_founded else run
    return sorted(rejected)


def _is_next_column(before: Box, after: Box) -> bool:
    """Only then may the text between the two lie in the page's margins."""
    return x_overlap(before, after) <= 0 and after.bottom < before.top


def _repeats(text: str, shared: str) -> bool:
    """What the others have, or itself, as the first turns of a loop do."""
    if len(words := text.split()) >= MIN_LOOP and 2 * len(set(words)) <= len(words):
        return True
    return MIN_REPEAT <= len(text) <= len(shared) and bool(
        fuzz.partial_ratio(text, shared, score_cutoff=REPEAT)
    )


def _runs(indices: Sequence[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for index in indices:
        if not runs or runs[-1][-1] != index - 1:
            runs.append([])
        runs[-1].append(index)
    return runs


def _room_in_margins(before: Line | None, after: Line | None, page: Page) -> float | None:
    if not (page.height and (before or after)):
        return None
    below = (1 - MARGIN) * page.height - before.box.bottom if before and before.box else 0
    above = after.box.top - MARGIN * page.height if after and after.box else 0
    return max(below, 0) + max(above, 0)


def _has_room(length: int, room: float, lines: Sequence[Line]) -> bool:
    placed = [(len(line.text), line.box.height) for line in lines if line.box and line.words]
    rows = max(length / max(max(count for count, _ in placed), 1), 1) if placed else 0
    return room >= ROOM * rows * median([height for _, height in placed] or [0])
