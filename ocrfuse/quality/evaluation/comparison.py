"""Compares one page of output with its truth."""

from dataclasses import astuple, dataclass
from functools import cached_property

from ocrfuse.model import Page
from ocrfuse.quality.evaluation.edits import AlignedSpan, align, distance
from ocrfuse.quality.evaluation.placement import place
from ocrfuse.quality.evaluation.profiles import PROFILES, NormalisationProfile
from ocrfuse.quality.evaluation.transcript import (
    Characters,
    Span,
    Transcript,
    is_dehyphenated,
    join,
    normalised_lines,
    text_of,
)
from ocrfuse.quality.evaluation.verdicts import Verdict, judge


@dataclass(frozen=True, slots=True)
class Counts:
    """Errors forgive the order of lines unless they are "as written". Pool with `sum(pages, Counts())`."""

    characters: int = 0  # of the truth
    character_errors: int = 0
    character_errors_as_written: int = 0
    extra_characters: int = 0  # in lines that match nothing; errors only as written
    words: int = 0  # of the truth
    word_errors: int = 0
    word_errors_as_written: int = 0
    words_right: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def cer(self) -> float | None:
        return ratio(self.character_errors, self.characters)

    @property
    def wer(self) -> float | None:
        return ratio(self.word_errors, self.words)


@dataclass(frozen=True)
class Comparison:
    counts: Counts
    truth: Transcript
    output: Transcript  # in the truth's order, without the extra lines
    edits: list[AlignedSpan]  # from `truth.clusters` to `output.clusters`
    extra_lines: list[str]
    places: list[Span | None]  # where in the truth each output line with text was found
    output_words: int  # how many `words` the output page has

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """One for each of the output page's `words`."""
        return judge(self.truth, self.output, self.edits, self.output_words)


def compare(truth: Page, output: Page, profile: NormalisationProfile = PROFILES["lenient"]) -> Comparison:
    """Count the errors in `output`, and say of each of its words whether it is right."""
    truth_lines, lines = normalised_lines(truth, profile), normalised_lines(output, profile)
    expected = join(truth_lines, profile)
    # A profile that counts line breaks must see them all.
    reflow = profile.line_break == " " and is_dehyphenated(truth, truth_lines)
    paragraphs = expected.text if reflow else None

    places = place([_outline(line) for line in lines], _outline(expected.characters), expected.lines)
    order = sorted((span, number) for number, span in enumerate(places) if span)
    ordered = join((lines[number] for _, number in order), profile, paragraphs)
    extra = [line for line, span in zip(lines, places, strict=True) if not span]

    as_given = [number for _, number in order] == list(range(len(lines)))
    written = ordered if as_given else join(lines, profile, paragraphs)
    errors = distance(expected.clusters, ordered.clusters)
    errors_as_written = errors if as_given else distance(expected.clusters, written.clusters)
    if errors_as_written < errors:  # placing is greedy, and must never do worse than the order given
        ordered, errors, extra = written, errors_as_written, []

    words = profile.words(expected.text)
    ordered_words = profile.words(ordered.text)
    written_words = ordered_words if written is ordered else profile.words(written.text)
    word_edits = align(words, ordered_words)
    counts = Counts(
        characters=len(expected.clusters),
        character_errors=errors,
        character_errors_as_written=errors_as_written,
        extra_characters=sum(map(len, extra)),
        words=len(words),
        word_errors=sum(edit.errors for edit in word_edits),
        word_errors_as_written=distance(words, written_words),
        words_right=sum(len(edit.truth) for edit in word_edits if edit.same),
    )
    edits = align(expected.clusters, ordered.clusters)
    return Comparison(counts, expected, ordered, edits, list(map(text_of, extra)), places, len(output.words))


def ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def _outline(characters: Characters) -> str:
    """One code point for each cluster, so that string positions are character positions."""
    return "".join([" " if character.word is None else character.text[0] for character in characters])
