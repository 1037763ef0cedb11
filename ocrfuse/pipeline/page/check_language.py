"""Checks a voted page against the run's languages, and marks what is in a script that was not asked for.

Engines read such a script as look-alike letters, some of them with confidence. Only runs of doubtful
words are examined, so a page that reads well costs nothing but the identification of its text.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from statistics import fmean, median

import numpy as np
from rapidfuzz.fuzz import ratio

from ocrfuse.ink.line import HEIGHT
from ocrfuse.layout.language import identify, is_same_language, language_of
from ocrfuse.model import Word
from ocrfuse.model.geometry import union
from ocrfuse.model.languages import FRAKTUR, letters_by_script, scripts, usual_language
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.page.engines import PageEngines, PageImage
from ocrfuse.pipeline.page.readings import LanguageCheck, LineReadings, PageReadings
from ocrfuse.pipeline.page.vote import VotedLine, VotedPage
from ocrfuse.vote.learned.lexicon import Lexicon

# Word confidences. A run of words under the first is examined if its mean is under the second.
SURE, DOUBTFUL = 0.9, 0.7
FOREIGN = 0.1  # at most, for a word in a script that was not asked for
LOOK_ALIKE = 6  # letters; so few between two doubtful words may be look-alikes that all engines agree on
LONG_ENOUGH = 3  # line heights; a shorter run has too few letters to show its script
QUOTATION = 8  # line heights; less of a script on a page may be a stain, and suggests no language
AGREED = 85  # per cent; two engines that read a run so alike can read its script
REAL_WORD, REAL_SHARE = 4, 0.35  # letters in a listed word, and the share of a run's letters in such words
PRINTED = 0.6  # of the page's usual contrast
AT_A_TIME = 4  # runs; the search ends when so many, the longest first, show no other script
READ_SHARE = 0.5  # of a run's letters; an engine that wrote so many in another script has seen that script
PAGE_LETTERS = 60  # a page with fewer does not contradict the given language
READS_WELL = 0.93  # a mean confidence that German does not reach if Fraktur is taken for roman type
SAMPLE = 6  # lines


@dataclass(frozen=True)
class _Run:
    """Neighbouring doubtful words, or a whole line in which no word was accepted."""

    words: list[Word]
    pixels: Pixels
    readings: list[str]  # each voter's

    @property
    def width(self) -> int:
        return int(self.pixels.shape[1])


def check_language(voted: VotedPage, image: PageImage, engines: PageEngines, lexicon: Lexicon) -> VotedPage:
    voted = voted.copy()
    check = _check(voted.lines, voted.readings, image, engines, lexicon)
    return replace(voted, readings=replace(voted.readings, language=check))


def _check(
    lines: Sequence[VotedLine],
    readings: PageReadings,
    image: PageImage,
    engines: PageEngines,
    lexicon: Lexicon,
) -> LanguageCheck:
    languages = lexicon.languages
    # Print that shows through from the back is mirrored, and looks like Cyrillic.
    usual = median([line.image.contrast for line in lines if line.image for _ in line.words] or [0])
    pairs = zip(lines, readings.lines, strict=True)
    printed = [(line, read) for line, read in pairs if line.image and line.image.contrast > PRINTED * usual]
    runs = [run for pair in printed for run in _doubtful_runs(*pair, scripts(languages))]
    runs = [run for run in runs if not _has_real_words(run, lexicon)]
    foreign = list(_foreign(runs, image, engines, scripts(languages)))
    widths: Counter[str] = Counter()
    for script, run in foreign:
        widths[script] += run.width
        for word in run.words:
            word.glyphs = [replace(g, confidence=min(g.confidence or 0, FOREIGN)) for g in word.glyphs]
            word.confidence = min(word.confidence or 0, FOREIGN)
    marked = sum(len(run.words) for _, run in foreign)
    quoted = [script for script, width in widths.most_common() if width >= QUOTATION * HEIGHT]
    others = [tag for script in quoted if (tag := usual_language(script))]
    if others and widths.total() > sum(map(_width_read_surely, lines)):
        return LanguageCheck(others[:1], marked, is_clear=True)
    text = "\n".join(" ".join(word.text for word in line.words) for line in lines)
    is_clear = letters_by_script(text).total() >= PAGE_LETTERS and identify(text) is not None
    main = language_of(text, languages[0], languages) if is_clear else languages[0]
    if main == "grc" and is_clear and identify(text) == "el":
        main = "el"
    if is_same_language(main, "de") and FRAKTUR not in languages:
        confidence = _mean_confidence([word for line in lines for word in line.words])
        if (main not in languages or confidence < READS_WELL) and _is_fraktur(lines, image, engines):
            main = FRAKTUR
    better = [*(languages if main in languages else [main]), *others]
    return LanguageCheck(better if better != list(languages) else [], marked, is_clear)


def _doubtful_runs(line: VotedLine, read: LineReadings, asked: set[str]) -> Iterator[_Run]:
    if not line.image:
        return
    height, width = line.image.pixels.shape
    for words in _doubtful_groups(line.words, asked) if line.words else [[]]:
        box = union(word.box for word in words)
        span = line.image.from_page(box) if box else None
        left, right = (round(span.left), round(span.right)) if span else (0, width)
        texts = [
            "".join(g.text for g in glyphs if g.box and left <= g.box.left <= right)
            for glyphs in read.glyphs.values()
        ]
        is_agreed = any(ratio(a, b) >= AGREED for a, b in combinations(filter(None, texts), 2))
        text = "".join(word.text for word in words)
        is_figures = sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))
        if right - left >= LONG_ENOUGH * height and not (is_agreed or is_figures):
            yield _Run(words, np.ascontiguousarray(line.image.pixels[:, left:right]), texts)


def _has_real_words(run: _Run, lexicon: Lexicon) -> bool:
    """Worn Latin type can pass for another script, but look-alike letters seldom make long words."""
    judged = [lexicon.judge(word.text) for word in run.words]
    listed = sum(word.letters for word in judged if word.letters >= REAL_WORD and not word.unlisted)
    return listed > REAL_SHARE * sum(word.letters for word in judged)


def _doubtful_groups(words: Sequence[Word], asked: set[str]) -> list[list[Word]]:
    """A few sure letters between doubtful words, or between one and the line's end, go with them."""
    doubtful = [at for at, word in enumerate(words) if _trust(word, asked) < SURE]
    groups: list[list[Word]] = [[]]
    for before, at in pairwise([-1, *doubtful, len(words)] if doubtful else []):
        between = words[before + 1 : at]
        if sum(len(word.text) for word in between) <= LOOK_ALIKE:
            groups[-1] += between
        else:
            groups.append([])
        groups[-1] += words[at : at + 1]
    return [
        group
        for group in groups
        if group and fmean([_trust(word, asked) for word in group for _ in word.text] or [1]) < DOUBTFUL
    ]


def _trust(word: Word, asked: set[str]) -> float:
    """The print model may be sure of a word in a script that was not asked for, but it is unchecked."""
    letters = {} if word.text.isascii() else letters_by_script(word.text)
    return 0 if sum(letters.values()) > 1 and asked.isdisjoint(letters) else word.confidence or 0


def _mean_confidence(words: Sequence[Word]) -> float:
    """Over characters, as short words are sure in any script."""
    return fmean([word.confidence or 0 for word in words for _ in word.text] or [1])


def _width_read_surely(line: VotedLine) -> float:
    is_sure = [(word.confidence or 0) >= SURE for word in line.words for _ in word.text]
    return line.image.pixels.shape[1] * fmean(is_sure) if line.image and is_sure else 0


def _foreign(
    runs: Sequence[_Run], image: PageImage, engines: PageEngines, asked: set[str]
) -> Iterator[tuple[str, _Run]]:
    unknown = []
    for run in sorted(runs, key=lambda run: -run.width):
        if script := _script_read(run, asked):
            yield script, run
        else:
            unknown.append(run)
    for start in range(0, len(unknown), AT_A_TIME):
        batch = unknown[start : start + AT_A_TIME]
        seen = engines.detect_scripts(image, [run.pixels for run in batch])
        found = [
            (script, run)
            for shown, run in zip(seen, batch, strict=True)
            if (script := "Latn" if shown == "Latf" else shown) and script not in asked
        ]
        if not found:
            return
        yield from found


def _script_read(run: _Run, asked: set[str]) -> str | None:
    """An engine may have letters of more scripts than were asked for."""
    for counts in map(letters_by_script, run.readings):
        for script, count in counts.items():
            if script not in asked and count >= max(READ_SHARE * counts.total(), LOOK_ALIKE):
                return script
    return None


def _is_fraktur(lines: Sequence[VotedLine], image: PageImage, engines: PageEngines) -> bool:
    longest = sorted((line.image.pixels for line in lines if line.image), key=lambda pixels: -pixels.shape[1])
    seen = engines.detect_scripts(image, longest[:SAMPLE])
    return seen.count("Latf") > seen.count("Latn")
