"""From what the browser measured to blocks, lines and words in reading order."""

from collections.abc import Iterable, Sequence
from statistics import median
from typing import Any, NamedTuple

import numpy as np

Json = dict[str, Any]
_ASCENT, _DESCENT = 0.74, 0.2  # of the type's size
# Within a sheet: the head, the body (0), its notes, the foot.
_RANKS = {"head": -1, "aside": 0.5, "footnote": 1, "marginal-note": 2, "foot": 3}


class _Piece(NamedTuple):
    text: str
    left: float
    right: float
    baseline: float
    size: float
    bold: bool
    italic: bool
    attached: bool


def enclosing(boxes: Iterable[Sequence[int]]) -> list[int]:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return [min(lefts), min(tops), max(rights), max(bottoms)]


def words_of(block: Json) -> list[Json]:
    return [word for line in block["lines"] for word in line["words"]]


def ordered_blocks(measured: list[Json]) -> list[Json]:
    """A paragraph is finished before whatever stands between its parts."""
    measured = [found for found in measured if found["pieces"] or found["role"] == "illustration"]
    measured.sort(key=lambda found: (found["sheet"], _RANKS.get(found.get("margin") or found["role"], 0)))
    paragraphs: dict[object, list[Json]] = {}
    for index, found in enumerate(measured):
        parts = paragraphs.setdefault((found["sheet"], found.get("paragraph", index)), [])
        parts.append(_block(found) | ({"continues": True} if parts else {}))
    return [block for parts in paragraphs.values() for block in parts]


def is_sound(blocks: list[Json], width: int, height: int) -> bool:
    """Whether there is text, all of it on the page, and none over other text or over a picture."""
    words = [(word["box"], block["role"]) for block in blocks for word in words_of(block)]
    if len(words) < 6:
        return False
    taken = np.zeros((height // 2 + 1, width // 2 + 1), np.uint8)
    for block in blocks:
        left, top, right, bottom = block["box"]
        if left < 0 or top < 0 or right > width or bottom > height:
            return False
        if block["role"] == "illustration":
            taken[top // 2 : bottom // 2, left // 2 : right // 2] = 1
    for (left, top, right, bottom), role in words:
        inset = (bottom - top) // 8
        area = taken[(top + inset) // 2 : (bottom - inset) // 2, left // 2 + 1 : right // 2 - 1]
        if area.max(initial=0) > (role == "label"):
            return False
        area[:] = 2
    return True


def _block(found: Json) -> Json:
    block: Json = {"role": found["role"], "lines": _lines([_Piece(*piece) for piece in found["pieces"]])}
    words = words_of(block)
    block["box"] = enclosing(word["box"] for word in words) if words else list(map(round, found["box"]))
    if "level" in found:
        block["level"] = int(found["level"])
    if "cell" in found:
        block |= {"table": found["table"], "cell": list(map(int, found["cell"].split()))}
    return block


def _words(pieces: list[_Piece]) -> list[_Piece]:
    """Joins what only a change of type divides: a raised figure, a drop capital."""
    words: list[_Piece] = []
    for piece in pieces:
        if piece.attached and words:
            last = words[-1]
            size = max(last.size, piece.size)
            if (
                abs(piece.left - last.right) < 0.15 * size
                and abs(piece.baseline - last.baseline) < 0.8 * size
            ):
                main = last if piece.size <= last.size < 1.8 * piece.size else piece
                words[-1] = main._replace(text=last.text + piece.text, left=last.left, right=piece.right)
                continue
        words.append(piece)
    return [word for word in words if word.text]


def _lines(pieces: list[_Piece]) -> list[Json]:
    rows: list[list[_Piece]] = []
    for word in sorted(_words(pieces), key=lambda word: word.baseline):
        if not rows or word.baseline - rows[-1][-1].baseline > 0.5 * max(word.size, rows[-1][-1].size):
            rows.append([])
        rows[-1].append(word)
    return [
        {
            "words": [_word(word) for word in sorted(row, key=lambda word: word.left)],
            "size": round(median(word.size for word in row), 1),
        }
        for row in rows
    ]


def _word(word: _Piece) -> Json:
    box = word.left, word.baseline - _ASCENT * word.size, word.right, word.baseline + _DESCENT * word.size
    return {"text": word.text, "box": list(map(round, box)), "bold": word.bold, "italic": word.italic}
