"""The readings of pages that exist only as OCR files. In `fuse`, it stands in for the first stages."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from rapidfuzz import fuzz

from ocrfuse.formats.reading import read_source
from ocrfuse.layout.matching.commentary import PRINTED, is_remark, remove_editorial
from ocrfuse.layout.matching.common_layout import best_layout
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.layout.matching.lone_lines import unfounded
from ocrfuse.layout.matching.registration import has_geometry, is_same_page, is_transcript, register
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.page.find_lines import Segmentation
from ocrfuse.pipeline.page.readings import LineReadings, PageReadings
from ocrfuse.vote.column import Voter

MAX_REFUSAL = 200  # characters


def read_files(files: Mapping[Voter, Path]) -> list[PageReadings]:
    """For each page of files that hold the same pages."""
    sources = {voter: read_source(path) for voter, path in files.items()}
    documents = {voter: source.document for voter, source in sources.items()}
    if len({len(document.pages) for document in documents.values()}) > 1:
        counts = ", ".join(
            f"{files[voter]} has {len(document.pages)}" for voter, document in documents.items()
        )
        raise InputError(f"the numbers of pages differ: {counts}")
    result = []
    for index, row in enumerate(zip(*(document.pages for document in documents.values()), strict=True)):
        pages = dict(zip(files, row, strict=True))
        useless = _useless(pages)
        kept = {voter: page for voter, page in pages.items() if voter not in useless}
        _check_same_page({files[voter]: page.text for voter, page in kept.items()})
        editorial = {
            voter: remove_editorial(page, others, mark=False)
            for voter, page in kept.items()
            if is_transcript(page) and (others := " ".join(p.text for p in kept.values() if p is not page))
        }
        readings = _on_best_layout(kept)
        for voter, source in sources.items():
            readings.leave_out(voter.name, "loop", source.loops.get(index, []))
            readings.leave_out(voter.name, "editorial", editorial.get(voter, []))
            if voter in useless:
                readings.drop(voter.name, useless[voter], pages[voter].text)
        _leave_out_lone_lines(readings, [voter for voter, page in kept.items() if page.words])
        result.append(readings)
    return result


def _useless(pages: Mapping[Voter, Page]) -> dict[Voter, str]:
    """Sources without coordinates that are not of the page, where the others show what is."""
    texts = {voter: page.text for voter, page in pages.items() if page.words}

    def is_borne_out(voter: Voter) -> bool:
        own = texts[voter]
        others = [text for other, text in texts.items() if other != voter]
        # A refusal is too short for `is_same_page` to tell.
        if is_remark(own) and len(own) < MAX_REFUSAL:
            return any(fuzz.partial_ratio(own, text, score_cutoff=PRINTED) for text in others)
        return any(is_same_page(own, text) for text in others)

    alone = [voter for voter in texts if is_transcript(pages[voter]) and not is_borne_out(voter)]
    causes = {voter: "it is a refusal or a remark" for voter in alone if is_remark(texts[voter])}
    if len(alone) < len(texts):
        return dict.fromkeys(alone, "the other sources have almost none of it") | causes
    return causes if len(causes) < len(texts) else {}


def _leave_out_lone_lines(readings: PageReadings, voters: Sequence[Voter]) -> None:
    for voter in voters:
        lone = [
            index
            for index, line in enumerate(readings.lines)
            if not line.line.box and [v for v, glyphs in line.glyphs.items() if glyphs] == [voter]
        ]
        rejected = [readings.lines[index] for index in unfounded(readings.layout, lone, len(voters) - 1)]
        readings.leave_out(voter.name, "no other source", (line.line.text for line in rejected))
        for line in rejected:
            line.glyphs, line.line.words = {}, []


def _check_same_page(texts: Mapping[Path, str]) -> None:
    for path, text in texts.items():
        others = [other for other in texts if other != path and texts[other].strip()]
        if others and not any(is_same_page(text, texts[other]) for other in others):
            raise InputError(
                f"{path} and {others[0]} are not the same page: they have almost no text in common"
            )


def _on_best_layout(sources: Mapping[Voter, Page]) -> PageReadings:
    pages = list(sources.values())
    # The result is in the coordinates of the first source that has any.
    first, *others = [page for page in pages if has_geometry(page)] or pages[:1]
    for page in others:
        register(page, first)
    owner, layout = list(sources.items())[best_layout(pages)]
    layout.image = layout.image or first.image
    readings = PageReadings(Segmentation(layout), [LineReadings(line) for line in layout.lines])
    readings.add_lines(owner, readings.lines, [glyphs_of(line.words) for line in layout.lines])
    for voter, page in sorted(sources.items(), key=lambda item: not has_geometry(item[1])):
        if voter != owner:
            readings.add_page(voter, page)
    # A line that a transcript skips is not one that it found blank.
    for voter in (voter for voter, page in sources.items() if is_transcript(page)):
        for line in (line for line in readings.lines if not line.glyphs.get(voter)):
            line.glyphs.pop(voter, None)
    return readings
