"""Glyph classes as sheets of thumbnails, and what labelling one would do."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from itertools import islice

from ocrfuse.glyphs.classes import GlyphClass, Member, load_classes
from ocrfuse.model import Box
from ocrfuse.review.session import ReviewSession
from ocrfuse.review.views import Json
from ocrfuse.runfolder.corrections.glyphs import relabel_glyph
from ocrfuse.runfolder.corrections.journal import Edit
from ocrfuse.runfolder.corrections.places import is_checked

_PAGES_PREVIEWED, _EXAMPLES = 4, 24


class Sheets:
    def __init__(self, desk: ReviewSession) -> None:
        self._desk = desk

    @cached_property
    def classes(self) -> list[GlyphClass]:
        """Read on first use, since a book has very many glyphs."""
        readable = {name for name, entry in self._desk.named.items() if entry.report}
        classes = [
            replace(found, members=[member for member in found.members if member.page in readable])
            for found in load_classes(self._desk.folder)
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
                | {"page": self._desk.named[members[0].page].number, "box": _corners(members[0].box)}
            )
        return summaries

    def sheet(self, number: int) -> Json:
        label, members = _current(self.classes[number], self._labelled())
        views = [
            {"index": index, "page": self._desk.named[m.page].number, "box": _corners(m.box)}
            | {"text": m.text, "suspect": m.suspect}
            for index, m in enumerate(members)
        ]
        return {"number": number, "label": label, "members": views}

    def edits(self, number: int, label: str, spared: Collection[int]) -> list[Edit]:
        """One for each member that is chosen and reads otherwise."""
        _, members = _current(self.classes[number], self._labelled())
        return [
            Edit(kind="glyph", page=m.page, box=_corners(m.box), was=m.text or "", text=label)
            for index, m in enumerate(members)
            if index not in spared and m.text != label
        ]

    def preview(self, edits: list[Edit]) -> Json:
        """The words of the first few pages, before and after."""
        pages = dict.fromkeys(edit.page for edit in edits)
        examples = []
        for name in islice(pages, _PAGES_PREVIEWED):
            page = self._desk.fresh_page(name)
            before = {id(word): (word, word.text) for word in page.words}  # held, so that no id is reused
            touched = [relabel_glyph(page, Box(*e.box), e.was, e.text) for e in edits if e.page == name]
            for key, word in {id(word): word for word in touched if word}.items():
                was = before[key][1] if key in before else ""
                if was != word.text and not is_checked(word):
                    examples.append({"was": was, "text": word.text})
        return {"glyphs": len(edits), "pages": len(pages), "examples": examples[:_EXAMPLES]}

    def _labelled(self) -> dict[tuple[str, tuple[float, ...]], str]:
        journal = self._desk.journal
        edits = (edit for name in journal.pages for edit in journal.edits(name))
        return {(edit.page, edit.box): edit.text for edit in edits if edit.kind == "glyph"}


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
