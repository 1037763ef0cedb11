"""Checks that the halves of broken words come in pairs (4.3), across blocks and across a document's pages."""

import unicodedata
from dataclasses import dataclass, replace

from ocrfuse.formats.parsing import Element, child, children, descendants
from ocrfuse.quality.delivery.findings import AltoFile, Finding, Severity

_CHECK = "hyphenation"


@dataclass(frozen=True)
class _FirstHalf:
    text: str
    whole: str | None
    if_alone: Finding


class HyphenationCheck:
    """Give it a document's files in order. A word broken at a block's end may go on in any later block."""

    def __init__(self) -> None:
        self._waiting: list[_FirstHalf] = []
        self._last_file: str | None = None

    def check(self, file: AltoFile) -> None:
        for block in descendants(file.root, "TextBlock"):
            first, at_start = None, True
            for line in children(block, "TextLine"):
                if strings := list(children(line, "String")):
                    _check_places(file, line, strings)
                    self._close(file, first, strings[0], at_start)
                    first, at_start = _first_half(file, strings[-1]), False
            self._waiting += [first] if first else []
        self._last_file = str(file.path)

    def unmatched(self) -> list[Finding]:
        """A word on the last page may end on one that was not given, so it earns only a warning."""
        alone = [half.if_alone for half in self._waiting]
        return [replace(f, severity=Severity.WARNING) if f.file == self._last_file else f for f in alone]

    def _close(self, file: AltoFile, first: _FirstHalf | None, string: Element, at_start: bool) -> None:
        if string.get("SUBS_TYPE") != "HypPart2":
            file.findings += [first.if_alone] if first else []
            return
        text, whole = string.get("CONTENT", ""), string.get("SUBS_CONTENT")
        if at_start and self._waiting:
            first = next((half for half in reversed(self._waiting) if half.whole == whole), self._waiting[-1])
            self._waiting.remove(first)
        if first is None:
            severity = Severity.WARNING if at_start and self._last_file is None else Severity.ERROR
            file.report(string, severity, _CHECK, f"the HypPart2 {text[:40]!r} follows no HypPart1")
        elif problem := _disagreement(first, text, whole):
            file.report(string, Severity.ERROR, _CHECK, f"{first.text[:40]!r} and {text[:40]!r} {problem}")


def _first_half(file: AltoFile, string: Element) -> _FirstHalf | None:
    if string.get("SUBS_TYPE") != "HypPart1":
        return None
    text = string.get("CONTENT", "")
    alone = file.finding(string, Severity.ERROR, _CHECK, f"the HypPart1 {text[:40]!r} has no HypPart2")
    return _FirstHalf(text, string.get("SUBS_CONTENT"), alone)


def _check_places(file: AltoFile, line: Element, strings: list[Element]) -> None:
    for kind, misplaced, end in (("HypPart1", strings[:-1], "end"), ("HypPart2", strings[1:], "start")):
        for string in misplaced:
            if string.get("SUBS_TYPE") == kind:
                file.report(string, Severity.ERROR, _CHECK, f"a {kind} is not at the {end} of its line")
    is_broken, hyphen = strings[-1].get("SUBS_TYPE") == "HypPart1", child(line, "HYP")
    if is_broken and hyphen is None:
        file.report(strings[-1], Severity.WARNING, _CHECK, "a HypPart1 has no HYP after it")
    elif hyphen is not None and not is_broken:
        file.report(hyphen, Severity.WARNING, _CHECK, "a HYP follows no HypPart1")


def _disagreement(first: _FirstHalf, text: str, whole: str | None) -> str | None:
    if not first.whole or not whole:
        return "need SUBS_CONTENT on both"
    if first.whole != whole:
        return "differ in SUBS_CONTENT"
    return None if _letters(first.text + text) == _letters(whole) else f"do not spell {whole[:40]!r}"


def _letters(text: str) -> str:
    """Producers differ on case, and on whether the hyphen and the punctuation belong to the word."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", text.casefold())))
