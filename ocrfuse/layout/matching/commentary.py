"""Tells what a transcriber says about a page from what is printed on it."""

import re
from dataclasses import replace

from rapidfuzz import fuzz

from ocrfuse.model import Page, Word

PRINTED = 75  # per cent; text that is so like a passage of the page is that passage
SHORT = 4  # characters; less in brackets, such as a note's number, is found on any page
# Stands where a transcriber left something out: it has no opinion on what is there.
OMISSION = "\ufffc"

_BRACKETS = re.compile(r"\[([^\[\]\n]*)\]")
_REMARK = re.compile(
    r"\b(transcri(be|ption|pt)|(this|the|provided) (image|picture|photo(graph)?|scan)\b|illegible|unreadable"
    r"|I('m| am) (sorry|unable|not able)|I (can't|cannot|can not|apologi[sz]e)|as an AI|let me know"
    r"|here('s| is) the|(extracted|recogni[sz]ed) text|voici (le texte|la)|hier ist (der|die))",
    re.IGNORECASE,
)


def is_remark(text: str) -> bool:
    """A preamble, a refusal or a description. Ask only of text that no other reading has."""
    return _REMARK.search(text.replace("’", "'")) is not None


def remove_editorial(transcript: Page, page_text: str, *, mark: bool) -> list[str]:
    """Take out what is in square brackets and not on the page, and return it. `mark` leaves `OMISSION`s."""
    removed, printed = [], " ".join(page_text.lower().split())

    def settle(match: re.Match[str]) -> str:
        inside = match[1].strip("*? ")
        if len(inside) < SHORT and any(map(str.isalnum, inside)) and "?" not in match[1]:
            return match[0] if "[" in printed or "]" in printed else inside
        found = fuzz.partial_ratio_alignment(inside.lower(), printed, score_cutoff=PRINTED)
        if found and any(map(str.isalnum, inside)):
            around = printed[max(found.dest_start - 2, 0) : found.dest_end + 2]
            return match[0] if set(around) & set("[](){}") else inside
        if match[0] in printed:
            return match[0]
        removed.append(match[0])
        return f" {OMISSION} " if mark else " "

    for line in transcript.lines:
        if (text := _BRACKETS.sub(settle, line.text)) != line.text:
            known = {word.text: word for word in line.words}
            line.words = [replace(known.get(word, Word(word))) for word in text.split()]
    return removed
