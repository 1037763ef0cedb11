"""Turn what a file calls a word into the model's: NFC, no spaces, one glyph for each grapheme cluster."""

import re
import unicodedata
from collections import deque
from dataclasses import replace

from ocrfuse.model import Box, Glyph, Word
from ocrfuse.model.geometry import union
from ocrfuse.model.text import graphemes

_WORD = re.compile(r"\S+")
# Unicode puts every right-to-left character in these ranges. Other text need not load python-bidi.
_RIGHT_TO_LEFT_BLOCKS = re.compile(
    "[\u0590-\u08ff\u200f\ufb1d-\ufeff\U00010800-\U00010fff\U0001e800-\U0001efff]"
)
STYLES = ("bold", "italic", "underline", "small_caps", "subscript", "superscript")  # the flags of `Font`


def style_names(**own: str) -> dict[str, str]:
    """Each style's name in a format, which is that of its field unless the format has its `own`."""
    return {style: own.get(style, style) for style in STYLES}


def nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def tokens(text: str) -> list[str]:
    return _WORD.findall(nfc(text))


def is_right_to_left(text: str) -> bool:
    """Decided by the first letter, as Unicode does for a paragraph."""
    if not _RIGHT_TO_LEFT_BLOCKS.search(text):
        return False
    from bidi.algorithm import get_base_level

    return bool(get_base_level(text))


def split_words(run: Word) -> list[Word]:
    """The words of a run of text. Its glyphs are kept if they spell it; the first word keeps its id."""
    text = nfc(run.text)
    if not run.glyphs and _WORD.fullmatch(text):
        run.text = text
        return [run]
    matches = list(_WORD.finditer(text))
    spellings = _spell([match[0] for match in matches], run.glyphs)
    if len(matches) == 1:
        run.text, run.glyphs = matches[0][0], spellings[0]
        return [run]
    words = []
    backwards = is_right_to_left(text)
    for match, glyphs in zip(matches, spellings, strict=True):
        box = union(glyph.box for glyph in glyphs) or _share(run.box, *match.span(), len(text), backwards)
        words.append(
            replace(run, id=None, text=match[0], box=box, glyphs=glyphs, alternatives=[], hyphenation=None)
        )
    if words:
        words[0].id = run.id
        if run.hyphenation:
            words[-1 if run.hyphenation.part == 1 else 0].hyphenation = run.hyphenation
    return words


def shift_of(glyph: Glyph, word: Word) -> str | None:
    """`superscript` or `subscript`, if the glyph is that and its word as a whole is not."""
    for style in ("superscript", "subscript") if glyph.font else ():
        if getattr(glyph.font, style) and not (word.font and getattr(word.font, style)):
            return style
    return None


def respace(words: list[Word], text: str) -> list[Word] | None:
    """Join words that `text` prints with no space between them. None if it reads otherwise."""
    texts = tokens(text)
    if texts == [word.text for word in words]:
        return words
    queue = deque(words)
    result = []
    for token in texts:
        parts: list[Word] = []
        found = ""
        while queue and len(found) < len(token):
            parts.append(queue.popleft())
            found = nfc(found + parts[-1].text)
        if found != token:
            return None
        result.append(parts[0] if parts[0].text == token else _joined(parts, token))
    return None if queue else result


def _joined(parts: list[Word], text: str) -> Word:
    return replace(
        parts[0],
        text=text,
        box=union(part.box for part in parts),
        confidence=_least_confidence(parts),
        glyphs=_spell([text], [glyph for part in parts for glyph in part.glyphs])[0],
        alternatives=[],
    )


def _least_confidence(parts: list[Word] | list[Glyph]) -> float | None:
    return min((part.confidence for part in parts if part.confidence is not None), default=None)


def _share(box: Box | None, start: int, end: int, length: int, backwards: bool) -> Box | None:
    """The part of a box that characters `start` to `end` would fill if all were equally wide."""
    if box is None:
        return None
    if backwards:
        start, end = length - end, length - start
    step = box.width / length
    return Box(round(box.left + start * step, 2), box.top, round(box.left + end * step, 2), box.bottom)


def _spell(texts: list[str], glyphs: list[Glyph]) -> list[list[Glyph]]:
    """The glyphs of each text, one for each grapheme cluster; none at all if they spell something else."""
    nothing: list[list[Glyph]] = [[] for _ in texts]
    if not glyphs:
        return nothing
    queue = deque(piece for glyph in glyphs for piece in _pieces(glyph))
    spellings = []
    for text in texts:
        spelling = []
        for cluster in graphemes(text):
            glyph = _take(queue, cluster)
            if glyph is None:
                return nothing
            spelling.append(glyph)
        spellings.append(spelling)
    return nothing if queue else spellings


def _pieces(glyph: Glyph) -> list[Glyph]:
    """Cut a ligature into its letters, and drop spaces."""
    clusters = graphemes(nfc(glyph.text))
    if len(clusters) == 1:
        glyph.text = clusters[0]
        return [] if glyph.text.isspace() else [glyph]
    backwards = is_right_to_left(glyph.text)
    return [
        replace(
            glyph,
            id=None if index else glyph.id,
            text=cluster,
            box=_share(glyph.box, index, index + 1, len(clusters), backwards),
            alternatives=[],
        )
        for index, cluster in enumerate(clusters)
        if not cluster.isspace()
    ]


def _take(queue: deque[Glyph], cluster: str) -> Glyph | None:
    """Files may give a letter and its accents as separate glyphs."""
    parts: list[Glyph] = []
    found, wanted = "", unicodedata.normalize("NFD", cluster)
    while queue and len(found) < len(wanted):
        parts.append(queue.popleft())
        found += unicodedata.normalize("NFD", parts[-1].text)
    if nfc(found) != cluster:
        return None
    if len(parts) == 1:
        return parts[0]
    box = union(part.box for part in parts)
    return replace(parts[0], text=cluster, box=box, confidence=_least_confidence(parts))
