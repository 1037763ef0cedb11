"""Glyph classes as the browser shows them, and what labelling one would do."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

from ocrfuse.glyphs.classes import GlyphClass, Member, load_classes
from ocrfuse.glyphs.labelling import Labelling, PageLabeller
from ocrfuse.model import Box
from ocrfuse.review.session import ReviewSession
from ocrfuse.review.views import Json
from ocrfuse.runfolder.corrections.replay import settled_boxes

_EXAMPLES = 500  # different changes of a word; the preview says how many words it leaves out


class GlyphClassEditor:
    def __init__(self, session: ReviewSession) -> None:
        self._session = session
        self._last: tuple[object, Labelling] | None = None

    @cached_property
    def classes(self) -> list[GlyphClass]:
        """Read on first use, since a book has very many glyphs."""
        readable = {name for name, entry in self._session.named.items() if entry.report}
        classes = [
            replace(found, members=[member for member in found.members if member.page in readable])
            for found in load_classes(self._session.folder)
        ]
        return [found for found in classes if found.members]

    def summaries(self) -> list[Json]:
        labelled = self._labelled()
        summaries = []
        for number, found in enumerate(self.classes):
            label, members = _current(found, labelled)
            suspects = sum(member.suspect for member in members)
            summaries.append(
                {"number": number, "document": found.document, "label": label}
                | {"size": len(members), "suspects": suspects}
                | {"page": self._session.named[members[0].page].number, "box": _corners(members[0].box)}
            )
        return summaries

    def class_view(self, number: int) -> Json:
        label, members = _current(self.classes[number], self._labelled())
        views = [
            {"index": index, "page": self._session.named[m.page].number, "box": _corners(m.box)}
            | {"text": m.text, "suspect": m.suspect}
            for index, m in enumerate(members)
        ]
        return {"number": number, "label": label, "members": views}

    def labelling(self, number: int, label: str, spared: Collection[int]) -> Labelling:
        """What the label would do to the members that are chosen. It is tried on a copy of each page."""
        request = number, label, frozenset(spared), self._session.journal.length
        if self._last and self._last[0] == request:  # as when a preview is applied
            return self._last[1]
        labelled, labelling = self._labelled(), Labelling()
        usual, members = _current(self.classes[number], labelled)
        chosen: dict[str, list[Box]] = {}
        for index, member in enumerate(members):
            if index not in spared and member.text != label:
                chosen.setdefault(member.page, []).append(member.box)
        for name, boxes in chosen.items():
            # Two lines that overlap may both hold a shape, and the one that read it counts.
            shapes = sorted(self._by_page[name], key=lambda member: member.text is not None)
            readings = {m.box: labelled.get((name, _corners(m.box)), m.text) for m in shapes}
            page, edits = self._session.fresh_page(name), self._session.journal.edits(name)
            PageLabeller(name, page, readings, settled_boxes(page, edits)).label(
                boxes, label, usual, labelling
            )
        self._last = request, labelling
        return labelling

    @cached_property
    def _by_page(self) -> dict[str, list[Member]]:
        members: dict[str, list[Member]] = {}
        for member in (member for found in self.classes for member in found.members):
            members.setdefault(member.page, []).append(member)
        return members

    def _labelled(self) -> dict[tuple[str, tuple[float, ...]], str]:
        journal = self._session.journal
        edits = (edit for name in journal.pages for edit in journal.edits(name))
        return {(e.page, e.box): e.text for e in edits if e.kind == "label" or e.kind == "glyph"}


def labelling_view(labelling: Labelling) -> Json:
    examples = list(labelling.words.items())[:_EXAMPLES]
    return {
        "glyphs": len(labelling.edits),
        "pages": len({edit.page for edit in labelling.edits}),
        "settled": labelling.settled,
        "lost": labelling.lost,
        "examples": [{"was": was, "text": text, "count": count} for (was, text), count in examples],
        "unlisted": labelling.words.total() - sum(count for _, count in examples),
    }


def _current(
    found: GlyphClass, labelled: dict[tuple[str, tuple[float, ...]], str]
) -> tuple[str | None, list[Member]]:
    """The class's label and members, with the labels given since it was clustered."""
    given = (
        [labelled.get((member.page, _corners(member.box))) for member in found.members] if labelled else []
    )
    if not any(given):
        return found.label, found.members
    texts = [text or member.text for text, member in zip(given, found.members, strict=True)]
    label = Counter(filter(None, texts)).most_common(1)[0][0]
    return label, [
        replace(
            member, text=text, suspect=not own and text != label and (member.suspect or label != found.label)
        )
        for member, text, own in zip(found.members, texts, given, strict=True)
    ]


def _corners(box: Box) -> tuple[float, float, float, float]:
    return float(box.left), float(box.top), float(box.right), float(box.bottom)
