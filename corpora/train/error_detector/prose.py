"""Clean French and English text: from Debian's packages, and from the training pages' transcriptions."""

import csv
import gzip
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from corpora.train.real_lines import NOT_PRINT, SET_ASIDE
from ocrfuse import formats
from ocrfuse.model.conventions import written_line

# Unpacked and not installed: the English ones would bring in a dictionary server.
_PACKAGES = {
    "stardict-xmlittre": "usr/share/stardict/dic/XMLittre.dict.dz",
    "dict-gcide": "usr/share/dictd/gcide.dict.dz",
    "dict-devil": "usr/share/dictd/devil.dict.dz",
}

_LITTRE_SECTION = re.compile(r"<b><big>(\w+)|^ +(X[IV]*e) s\.")
_LITTRE_SOURCE = re.compile(r', <span foreground="#(?:B22222|556B2F)">[^<]*</span>')
_LITTRE_MARKUP = re.compile(r"<(b|small)>.*?</\1>|<[^>]*>| ?\[[^]]*\]")
_MODERN_SECTIONS = {"", "XVIe", "REMARQUE", "SYNONYME", "PROVERBE", "PROVERBES"}
_WEBSTER_MARKUP = re.compile(r"\[[^]]*\]|--[A-Z].*|^ *\d+\. (\(.*?\))?|[{}]")
_DEVIL_MARKUP = re.compile(r"(?m)^[A-Z-]+, \S+ |_")


def books(language: str, work: Path) -> str:
    if language == "fr":
        return "\n".join(_littre(_dictionary("stardict-xmlittre", work)))
    webster, devil = _dictionary("dict-gcide", work), _dictionary("dict-devil", work)
    return "\n".join([*_webster(webster), _DEVIL_MARKUP.sub("", devil), *_bible()])


def transcriptions(corpus: Path) -> str:
    """French. The documents that are held out are left out, and broken words are made whole."""
    rows = csv.reader((corpus / "pages.tsv").read_text(encoding="utf-8").splitlines(), delimiter="\t")
    lines = [
        written_line(re.sub("[_^]", "", line.text))
        for kind, name, document, *_ in rows
        if kind.startswith("train/") and document not in SET_ASIDE
        for line in formats.read(corpus / kind / f"{name}.gt.xml").pages[0].lines
        if not NOT_PRINT.search(line.text)
    ]
    return "\n".join(lines).replace("-\n", "")


def _dictionary(package: str, work: Path) -> str:
    folder = work / package
    file = folder / _PACKAGES[package]
    if not file.exists():
        folder.mkdir(exist_ok=True)
        subprocess.run(["apt-get", "-qq", "download", package], cwd=folder, check=True)
        subprocess.run(["dpkg", "--extract", max(folder.glob("*.deb")), folder], check=True)
    return gzip.decompress(file.read_bytes()).decode(errors="ignore")


def _littre(dictionary: str) -> Iterator[str]:
    """Definitions and quotations from the 16th century on, without their references."""
    for entry in dictionary.split("<i><small>"):
        section = ""
        for line in entry.splitlines()[1:]:
            if heading := _LITTRE_SECTION.match(line):
                section = heading[1] or heading[2]
            elif section in _MODERN_SECTIONS and len(line) > 40:
                yield _LITTRE_MARKUP.sub("", _LITTRE_SOURCE.sub("", line)).strip()


def _webster(dictionary: str) -> Iterator[str]:
    """Only the 1913 text, which is in the public domain, and not its headwords."""
    for paragraph in dictionary.split("\n\n"):
        if paragraph.endswith("[1913 Webster]") and "Syn:" not in paragraph:
            body = " ".join(line for line in paragraph.splitlines() if line.startswith(" "))
            text = _WEBSTER_MARKUP.sub("", body)
            if len(text.split()) > 7 and not re.search(r"[][\\*`^]", text):
                # Its definitions have far more semicolons than prose does.
                yield text.replace("; as,", " as").replace("; --", ",").replace("; ", ", ", 2)


def _bible() -> list[str]:
    printed = subprocess.run(["bible", "-f", "Gen1:1-Rev22:21"], check=True, capture_output=True, text=True)
    return [verse.partition(" ")[2] for verse in printed.stdout.splitlines()]
