"""Glyph classes as the browser shows them, and what labelling one would do."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from ocrfuse.glyphs.classes import GlyphClass, Member, load_classes
from ocrfuse.model import Box, Word
from ocrfuse.review.session import ReviewSession
from ocrfuse.review.views import Json
from ocrfuse.runfolder.corrections.edits import Edit
from ocrfuse.runfolder.corrections.glyphs import relabel_glyph
from ocrfuse.runfolder.corrections.places import is_checked

_PAGES_PREVIEWED, _EXAMPLES = 4, 24


class GlyphClassEditor:
    def __init__(self, session: ReviewSession) -> None:
        self._session = session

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
        examples = (
            example
            for name in islice(pages, _PAGES_PREVIEWED)
            for example in self._changed_words(name, (edit for edit in edits if edit.page == name))
        )
        return {"glyphs": len(edits), "pages": len(pages), "examples": list(islice(examples, _EXAMPLES))}

    def _changed_words(self, name: str, edits: Iterable[Edit]) -> Iterator[Json]:
        """Each word that the edits would change, once. They are tried on a copy of the page."""
        page = self._session.fresh_page(name)
        before = [(word, word.text) for word in page.words]
        touched = [relabel_glyph(page, Box(*edit.box), edit.was, edit.text) for edit in edits]
        seen: list[Word] = []
        for word in touched:
            if word and not is_checked(word) and not any(word is other for other in seen):
                seen.append(word)
                was = next((text for other, text in before if other is word), "")
                if was != word.text:
                    yield {"was": was, "text": word.text}

    def _labelled(self) -> dict[tuple[str, tuple[float, ...]], str]:
        journal = self._session.journal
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
