"""What the layout model knows of a piece, whatever its place. A change here means training it again."""

from statistics import fmean

import numpy as np
import regex

from ocrfuse.layout.learned.pieces import INK_MEASURES, Piece
from ocrfuse.model import Block, Font, Medium, Role

_MARKER = r"[•·∙●○◦▪■□◆♦►▶➢✓☐☒*–—-]"
_ITEM_NUMBER = r"[(\[]?(\d{1,3}|\p{L}|[ivxIVX]{2,4})[.)\]]"
_CAPTION = r"fig|tab|pl(anche|ate|\.)|abb|tafel|chart|graph|exhibit|рис|табл"
_PATTERNS = {
    name: regex.compile(pattern)
    for name, pattern in {
        "starts in lower case": r"^\W{0,2}\p{Ll}",
        "starts with a capital": r"^\W{0,2}\p{Lu}",
        "starts with a digit": r"^\W?\d",
        "starts with a bullet": rf"^{_MARKER}",
        "starts with an item's number": rf"^{_ITEM_NUMBER}(\s|$)",
        "starts with a section's number": r"^\w{1,2}(\.\d{1,2})+\.?(\s|$)",
        "starts with a subsection's number": r"^\w{1,2}(\.\d{1,2}){2,}\.?(\s|$)",
        "starts as a caption": rf"(?i)^({_CAPTION})\S*\s*[\dIVX]",
        "starts with a bracket or a quote": r"^[\p{Ps}\p{Pi}\"']",
        "ends a sentence": r"[\p{Sentence_Terminal}…][\p{Pe}\p{Pf}\"']*$",
        "ends with a colon": r"[:：]$",
        "ends with a comma": r"[,;،、，/]$",
        "ends with a hyphen": r"\p{L}[-¬⸗=]$",
        "ends with a letter": r"\p{L}$",
        "ends with a digit": r"\d\W?$",
        "ends with an amount": r"\d[.,]\d\d\s?\w?$",
        "is a number": r"^\W*\d{1,4}\W*$",
        "is a roman number": r"(?i)^\W*[ivxlcj]{1,6}\W*$",
        "has a year": r"\b(1[5-9]|20)\d\d\b",
        "has an address": r"(?i)@|www\.|http|©|doi",
        "has a relation": r"[=<>≤≥±∑∫]",
    }.items()
}
_SHARES = {
    name: regex.compile(pattern)
    for name, pattern in {
        "capitals": r"\p{Lu}",
        "lower case": r"\p{Ll}",
        "digits": r"\d",
        "signs": r"[\p{S}\p{P}]",
        "spaces": " ",
    }.items()
}
CASE = "starts in lower case", "starts with a capital", "capitals", "lower case", "capitalised words"
STYLES = "bold", "italic", "underline", "first word bold", "first word raised"
TRAITS = (
    *_PATTERNS,
    *_SHARES,
    "capitalised words",
    *STYLES,
    "characters",
    "words",
    "confidence",
    *INK_MEASURES[2:],
    "picture",
    "ornament",
    "unread",
)
# Lengths, as logarithms. They mean something only beside those of other pieces.
SCALES = "type size", "height", "pitch", *INK_MEASURES[:2]


def traits_of(piece: Piece) -> list[float]:
    text, words = piece.line.text, piece.line.words
    fonts = [word.font or Font() for word in words] or [Font()]
    block = piece.source if isinstance(piece.source, Block) else Block()
    shade, *around = piece.ink[2:]
    return [
        *(bool(pattern.search(text)) for pattern in _PATTERNS.values()),
        *(len(pattern.findall(text)) / max(len(text), 1) for pattern in _SHARES.values()),
        fmean([word.text[:1].isupper() for word in words] or [0]),
        *(fmean(getattr(font, style) for font in fonts) for style in STYLES[:3]),
        fonts[0].bold,
        fonts[0].superscript,
        np.log1p(len(text)) / 2,
        np.log1p(len(words)),
        fmean([word.confidence or 0 for word in words] or [0]),
        min(5 * (1 - shade), 2),
        *(4 * share**0.5 for share in around),
        block.medium == Medium.IMAGE,
        block.medium == Medium.GRAPHIC,
        block.role == Role.ILLEGIBLE,
    ]


def scales_of(piece: Piece) -> list[float]:
    words = piece.line.words
    pitch = sum(word.box.width for word in words if word.box) / max(sum(len(word.text) for word in words), 1)
    scales: list[float] = np.log(
        np.clip([piece.size, piece.height, pitch, *piece.ink[:2]], 0.1, None)
    ).tolist()
    return scales
