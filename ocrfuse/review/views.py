"""The run as the browser draws it."""

from typing import Any

from ocrfuse.review.queue import ROUNDS
from ocrfuse.review.session import ReviewSession
from ocrfuse.runfolder.corrections.edits import AnyEdit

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
        "unplaced": [edit_view(edit) for edit in session.unplaced()],
    }


def edit_view(edit: AnyEdit) -> Json:
    return edit.model_dump() | {"box": edit.box, "summary": edit.summary}
