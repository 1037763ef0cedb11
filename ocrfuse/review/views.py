"""The run and its pages as the browser draws them."""

from typing import Any

from ocrfuse.model import Box, Line, Page, Word
from ocrfuse.quality.important import important_words
from ocrfuse.review.queue import ROUNDS, urgencies
from ocrfuse.review.session import PageEntry, ReviewSession
from ocrfuse.runfolder.corrections.places import box_of, is_checked

Json = dict[str, Any]


def status_view(session: ReviewSession) -> Json:
    return {
        "corrections": len(session.journal),
        "unwritten": session.writer.unfinished,
        "problems": session.problems(),
    }


def run_view(session: ReviewSession, target: float) -> Json:
    return {
        "name": session.folder.resolve().name,
        "target": target,
        "rounds": ROUNDS,
        "pages": [
            {
                "number": entry.number,
                "name": entry.stored.name,
                "document": entry.document.name,
                "failed": not entry.report,
                "words": entry.report.words + entry.report.unread_words if entry.report else 0,
                "accuracy": entry.report.estimated_accuracy if entry.report else None,
                "corrections": len(session.journal.edits(entry.stored.name)),
            }
            for entry in session.entries
        ],
        "unplaced": [edit.model_dump() for edit in session.unplaced()],
    }


def page_view(entry: PageEntry, page: Page) -> Json:
    """Words are listed once, in reading order, each with the numbers of its line and block."""
    lines = [(number, line) for number, block in enumerate(page.blocks) for line in block.lines]
    parents = [(block, number, line) for number, (block, line) in enumerate(lines) for _ in line.words]
    facts = zip(page.words, parents, urgencies(page), important_words(page), strict=True)
    return {
        "number": entry.number,
        "name": entry.stored.name,
        "document": entry.document.name,
        "language": entry.document.job.lang[0],
        "width": page.width,
        "height": page.height,
        "blocks": [{"box": _box(block.box), "role": block.role or block.medium} for block in page.blocks],
        "unread": [_box(block.box) for block in page.blocks if block.is_unread and block.box],
        "words": [
            _word_view(word, line, entry.document.job.keep_long_s)
            | {"block": block, "line": number, "urgency": urgency, "important": important}
            for word, (block, number, line), urgency, important in facts
        ],
    }


def _box(box: Box | None) -> tuple[float, ...] | None:
    return (box.left, box.top, box.right, box.bottom) if box else None


def _word_view(word: Word, line: Line, keep_long_s: bool) -> Json:
    readers: dict[str, list[str]] = {}
    for text, source in [(word.text, word.source), *((a.text, a.source) for a in word.alternatives)]:
        if not keep_long_s and text != word.text:
            text = text.replace("ſ", "s")
        readers.setdefault(text.strip(), []).extend(source.split(",") if source else [])
    return {
        "text": word.text,
        "box": _box(box_of(word, line)),
        "confidence": word.confidence or 0,
        "checked": is_checked(word),
        "readings": [{"text": text, "by": by} for text, by in readers.items() if text],
    }
