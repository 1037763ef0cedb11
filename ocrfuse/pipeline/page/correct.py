"""Lets transcripts, which have no coordinates, correct the voted page as far as its ink allows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ocrfuse.layout.matching.by_text import cut, letters_of, stretches_between
from ocrfuse.layout.matching.commentary import OMISSION, is_remark, remove_editorial
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.layout.matching.locating import Span, locate
from ocrfuse.layout.matching.registration import is_same_page
from ocrfuse.model import Glyph
from ocrfuse.model.copies import copy_page, copy_word
from ocrfuse.pipeline.page.ink_room import end_has_room, give_boxes, has_room, measure_ink
from ocrfuse.pipeline.page.line_ends import with_line_ends
from ocrfuse.pipeline.page.passages import LonePassage, place_passages
from ocrfuse.pipeline.page.readings import PageTranscript
from ocrfuse.pipeline.page.vote import VotedPage
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.transcripts.comparison import WordSpan, compare, keep_clear_letters
from ocrfuse.vote.transcripts.reliability import Agreement, agreement_of, reliability_of
from ocrfuse.vote.transcripts.settling import TranscriptVote
from ocrfuse.vote.transcripts.weighing import TranscriptEvidence, agreed_words

MIN_RELIABILITY = 0.5  # a transcript that contradicts more of the sure words is of no use
MIN_MATCHED = 0.1  # of the transcript's text or the page's, whichever is shorter


class Compared(NamedTuple):
    glyphs: list[Glyph]  # the transcript's
    spans: dict[int, Span]  # of those, by line
    texts: dict[int, str]
    stretches: dict[int, list[WordSpan]]
    agreement: dict[str, int]
    evidence: TranscriptEvidence


def correct(voted: VotedPage, lexicon: Lexicon, run: Mapping[str, Agreement]) -> VotedPage:
    """The result's readings say what became of each transcript. `run` is how each did on earlier pages."""
    if not voted.readings.transcripts:
        return voted
    readings, voters = voted.readings.copy(), list(voted.voters)
    pairs = zip(readings.lines, voted.lines, strict=True)
    lines = [
        replace(old, line=new.line, words=[copy_word(w, glyphs=True) for w in old.words])
        for new, old in pairs
    ]
    voted = replace(voted, readings=readings, lines=lines)
    for transcript in sorted(readings.transcripts, key=lambda transcript: transcript.voter.name):
        name, transcript = transcript.voter.name, replace(transcript, page=copy_page(transcript.page))
        page_text = "\n".join(_texts(voted))
        readings.leave_out(name, "editorial", remove_editorial(transcript.page, page_text, mark=True))
        found = compare_transcript(voted, transcript, lexicon, run.get(name, {}))
        readings.agreement[name] = found.agreement
        if cause := _why_useless(transcript, found, page_text):
            readings.drop(name, cause, transcript.page.text.replace(OMISSION, ""))
            continue
        readings.reliability[name] = round(found.evidence.reliability.overall, 3)
        _settle(voted, found, TranscriptVote(transcript.voter, found.evidence))
        voters.append(transcript.voter)
    return replace(voted, voters=sorted(voters, key=lambda voter: voter.name))


def compare_transcript(
    voted: VotedPage, transcript: PageTranscript, lexicon: Lexicon, run: Agreement
) -> Compared:
    glyphs = glyphs_of(transcript.page.words)
    lines = [
        letters_of(glyphs_of(line.words or line.line.words)) if transcript.covers(line.line) else ""
        for line in voted.lines
    ]
    # The letter of a drop capital has gone to the word that it begins.
    for index, line in enumerate(voted.lines):
        if any(line.line is capital.letter for capital in voted.segmentation.drop_capitals):
            lines[index] = ""

    def text_of(index: int, span: Span) -> str:
        return _text(cut(glyphs, span, lines[index]))

    def compared(index: int, span: Span) -> list[WordSpan]:
        line = voted.lines[index]
        found = compare(
            line.words, text_of(index, span), voted.readings.lines[index].of(voted.readings.voters)
        )
        if line.image:
            measure_ink(found, line.image)
        return found

    def has_ink(index: int, span: Span, at_end: bool) -> bool:
        return bool(voted.lines[index].words) and end_has_room(compared(index, span), at_end)

    spans = locate(lines, [line.line.box for line in voted.lines], letters_of(glyphs))
    as_written = "\n".join(letters_of(glyphs_of(line.words)) for line in transcript.page.lines if line.text)
    spans = with_line_ends(spans, as_written, has_ink)
    texts = {index: text_of(index, span) for index, span in spans.items()}
    stretches = {index: compared(index, span) for index, span in spans.items()}
    every = [stretch for line in stretches.values() for stretch in line]
    agreement = agreement_of(every, lexicon)
    evidence = TranscriptEvidence(reliability_of(agreement, run), lexicon, agreed_words(every))
    keep_clear_letters(every)
    return Compared(glyphs, spans, texts, stretches, agreement, evidence)


def _why_useless(transcript: PageTranscript, found: Compared, page_text: str) -> str | None:
    text = transcript.page.text.replace(OMISSION, "").strip()
    matched = sum(map(len, found.texts.values()))
    if not text:
        return "it is empty" if page_text.strip() else None
    if matched <= MIN_MATCHED * min(len(text), len(page_text)) or not is_same_page(text, page_text):
        return "it is a refusal or a remark" if is_remark(text) else "almost none of it is on the page"
    if reliability_of(found.agreement, {}).overall < MIN_RELIABILITY:
        return "it contradicts most of what the engines are sure of"
    return None


def _settle(voted: VotedPage, found: Compared, vote: TranscriptVote) -> None:
    name, readings = vote.voter.name, voted.readings
    for index, stretches in found.stretches.items():
        line = voted.lines[index]
        readings.lines[index].glyphs[vote.voter] = [Glyph(g) for g in found.texts[index] if g != OMISSION]
        if line.image and line.words:
            roomless = (s.theirs for s in stretches if not (s.agrees or has_room(s) or OMISSION in s.theirs))
            readings.leave_out(name, "no ink", roomless)
            line.words = vote.settle(stretches, _may_win)
            give_boxes(line.words, line.image)
    # A line that the vote took for noise is open to any passage that fits it.
    spans = {index: span for index, span in found.spans.items() if voted.lines[index].words}
    passages = [
        LonePassage(text, before, after)
        for span, before, after in stretches_between(spans, len(found.glyphs))
        if any(map(str.isalnum, text := " ".join(_text(found.glyphs[slice(*span)]).split())))
    ]
    for passage in place_passages(voted, passages, set(spans), vote):
        text = passage.text.replace(OMISSION, "")
        readings.leave_out(name, "remark" if is_remark(text) else "no ink", [text])


def _may_win(span: WordSpan) -> bool:
    return has_room(span) and OMISSION not in span.theirs


def _texts(voted: VotedPage) -> list[str]:
    return [" ".join(word.text for word in line.words or line.line.words) for line in voted.lines]


def _text(glyphs: Sequence[Glyph]) -> str:
    return "".join(glyph.text for glyph in glyphs)
