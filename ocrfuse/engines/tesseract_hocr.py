"""Tesseract's hOCR, with its per-character ratings turned back into probabilities.

The beam search charges each character ln p - 0.085, times 2.25 outside dictionary words. A character's
rating is 100 + 5 x that charge, and a choice's is 100 + 25 x, cut off at 0.

Tesseract 4.1 lists a word's choices after its last character, as `ocr_glyph`, in per cent and unescaped.
"""

import html
import math
import re
from itertools import pairwise

from lxml import etree

from ocrfuse.model import Alternative, Box, Glyph, Line, Word

_OFFSET, _OUTSIDE_DICTIONARY = 0.085, 2.25
_BEST_OUTSIDE_DICTIONARY = 100 - 5 * _OFFSET * _OUTSIDE_DICTIONARY + 0.02
_LINE_CLASSES = {"ocr_line", "ocr_header", "ocr_caption", "ocr_textfloat"}
_DIRECTION_MARKS = "\u200e\u200f"  # it adds them where a line changes direction; they are not printed
_MAX_ALTERNATIVES = 4
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_UNESCAPED_CHOICE = re.compile(rb"(<span class='ocr_glyph'[^>]*>)(.*?)(?=</span>)")


def parse_pages(hocr: bytes, count: int) -> list[list[Line]]:
    hocr = _UNESCAPED_CHOICE.sub(lambda found: found[1] + html.escape(found[2].decode()).encode(), hocr)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
    pages: list[list[Line]] = [[] for _ in range(count)]
    for page in etree.fromstring(hocr, parser).iterfind("{*}body/{*}div"):
        lines = page.iterfind("{*}div/{*}p/{*}span")
        number = int(page.get("id", "").removeprefix("page_")) - 1
        pages[number] = [_line(line) for line in lines if line.get("class") in _LINE_CLASSES]
    return pages


def _properties(element: etree._Element) -> dict[str, list[float]]:
    parts = (part.strip().partition(" ") for part in element.get("title", "").split(";"))
    return {name: [float(number) for number in _NUMBER.findall(values)] for name, _, values in parts}


def _line(element: etree._Element) -> Line:
    properties = _properties(element)
    box = Box(*properties["bbox"])
    line = Line([word for child in element if (word := _word(child, box)).glyphs], box=box)
    if "baseline" in properties and "x_size" in properties:
        slope, offset = properties["baseline"]
        size = min(properties["x_size"][0], 1.5 * box.height)
        ends = (box.left - size / 4, box.right + size / 4)
        line.baseline = [(x, round(box.bottom + offset + slope * (x - box.left), 1)) for x in ends]
        top, bottom = ([(x, round(y + rise * size, 1)) for x, y in line.baseline] for rise in (-1.0, 0.37))
        line.polygon = top + bottom[::-1]
    return line


def _word(element: etree._Element, line: Box) -> Word:
    spans = [span for span in element.iter("{*}span") if span.get("title", "").startswith("x_bboxes")]
    choices = _choices_by_character(element, spans)
    spans = [span for span in spans if (span.text or "").strip().strip(_DIRECTION_MARKS)]
    numbers = [[float(number) for number in _NUMBER.findall(span.get("title", ""))] for span in spans]
    in_dictionary = any(rating > _BEST_OUTSIDE_DICTIONARY for *_, rating in numbers)
    glyphs = []
    for span, (*corners, rating) in zip(spans, numbers, strict=True):
        charge = (rating - 100) / 5 / (1 if in_dictionary else _OUTSIDE_DICTIONARY)
        confidence = min(math.exp(charge + _OFFSET), 0.999)
        text = (span.text or "").strip(_DIRECTION_MARKS)
        alternatives = _alternatives(choices.get(span), text, 1 - confidence)
        glyphs.append(Glyph(text, alternatives, confidence=confidence, box=_within(Box(*corners), line)))
    # A word's box is sometimes the whole page.
    box = _within(Box(*_properties(element)["bbox"]), line)
    if not _in_order(glyphs):
        _spread(glyphs, box)
    confidence = math.prod(glyph.confidence or 0 for glyph in glyphs)
    return Word("".join(glyph.text for glyph in glyphs), glyphs, box=box, confidence=confidence)


def _choices_by_character(
    word: etree._Element, characters: list[etree._Element]
) -> dict[etree._Element | None, etree._Element]:
    lists = [span for span in word.iter("{*}span") if span.get("id", "").startswith("lstm_choices")]
    if word.find("{*}span/{*}span[@class='ocr_glyph']") is not None:
        return dict(zip(characters, lists, strict=False))
    return {choices.getprevious(): choices for choices in lists}


def _odds(choice: etree._Element) -> float:
    """From 1 for the lowest rating up."""
    rating = float(choice.get("title", "").split()[1])
    return 1 + rating if choice.get("class") == "ocr_glyph" else math.exp(rating / 25)


def _alternatives(choices: etree._Element | None, text: str, doubt: float) -> list[Alternative]:
    """Share out the character's doubt among its rivals, in proportion to their ratings."""
    if choices is None:
        return []
    odds = {choice.text or "": _odds(choice) for choice in choices}
    if text not in odds:  # the list is that of a neighbouring character
        return []
    del odds[text]
    total = sum(odds.values()) + 1  # one share stays with what is not listed
    ranked = sorted(odds, key=lambda rival: -odds[rival])[:_MAX_ALTERNATIVES]
    return [Alternative(rival, min(doubt * odds[rival] / total, 1 - doubt)) for rival in ranked]


def _within(box: Box, frame: Box) -> Box:
    left, right = (min(max(x, frame.left), frame.right) for x in (box.left, box.right))
    top, bottom = (min(max(y, frame.top), frame.bottom) for y in (box.top, box.bottom))
    return Box(left, top, right, bottom)


def _in_order(glyphs: list[Glyph]) -> bool:
    middles = [glyph.box.left + glyph.box.right for glyph in glyphs if glyph.box]
    return all(a <= b for a, b in pairwise(middles)) or all(a > b for a, b in pairwise(middles))


def _spread(glyphs: list[Glyph], box: Box) -> None:
    step = box.width / len(glyphs)
    for index, glyph in enumerate(glyphs):
        glyph.box = Box(box.left + index * step, box.top, box.left + (index + 1) * step, box.bottom)
