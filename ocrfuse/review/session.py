"""A finished run, open for correction."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from threading import RLock

from ocrfuse.export.documents import rewrite_documents
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError, OcrfuseError
from ocrfuse.review.writer import BackgroundWriter
from ocrfuse.runfolder.corrections.journal import Edit, Journal
from ocrfuse.runfolder.corrections.outputs import correction_state, forget_vote, load_vote, update_page
from ocrfuse.runfolder.corrections.replay import replay
from ocrfuse.runfolder.corrections.truth import write_truth
from ocrfuse.runfolder.documents import StoredDocument, StoredPage, load_documents
from ocrfuse.runfolder.report import PageReport
from ocrfuse.runfolder.store import STATE, Store

_PAGES_IN_MEMORY = 8


@dataclass
class PageEntry:
    """What is known of a page without opening it."""

    number: int  # its place in the run, by which the browser names it
    stored: StoredPage
    document: StoredDocument
    report: PageReport | None = None  # None if it has no results
    unplaced: list[Edit] = field(default_factory=list)
    problem: str | None = None  # why its files lack the latest corrections


class ReviewSession:
    """Hold `lock` around anything that reads or changes a page."""

    def __init__(self, store: Store, documents: Sequence[StoredDocument]) -> None:
        self.store, self.folder = store, store.folder
        self.journal = Journal(store.folder)
        self.lock = RLock()
        self.writer = BackgroundWriter(self._write)
        self._open: dict[str, Page] = {}
        by_name = {stored.name: (stored, document) for document in documents for stored in document.pages}
        self.entries = [PageEntry(number, *pair) for number, pair in enumerate(by_name.values())]
        self.named = {entry.stored.name: entry for entry in self.entries}
        for name, entry in self.named.items():
            if not entry.stored.failed and (state := correction_state(store, name, self.journal.edits(name))):
                entry.report, entry.unplaced = state.report, state.unplaced
                if name in self.journal.pages and not state.current:
                    self.writer.ask(name)

    def page(self, name: str) -> Page:
        """With every correction so far."""
        page = self._open.pop(name, None) or self.fresh_page(name)
        self._open[name] = page
        if len(self._open) > _PAGES_IN_MEMORY:
            del self._open[next(iter(self._open))]
        return page

    def fresh_page(self, name: str) -> Page:
        """Like `page`, but a copy that the caller may change."""
        if not self.named[name].report:
            raise InputError(f"page {name} has no results: run it again")
        if name not in self.journal.pages:
            forget_vote(self.folder, name)
        page = load_vote(self.folder, name).pages[0]
        if edits := self.journal.edits(name):
            replay(page, edits)
        return page

    def correct(self, edits: Sequence[Edit]) -> None:
        """One action, which is undone as a whole."""
        names = dict.fromkeys(edit.page for edit in edits)
        for name in names.keys() - self.journal.pages:
            forget_vote(self.folder, name)
        self.journal.add(edits)
        for name in names:
            if name in self._open:
                replay(self._open[name], [edit for edit in edits if edit.page == name])
            self.writer.ask(name)

    def withdraw(self, ids: Sequence[int]) -> list[Edit]:
        edits = self.journal.withdraw(ids)
        for name in {edit.page for edit in edits}:
            self._open.pop(name, None)
            if name in self.named and self.named[name].report:
                self.writer.ask(name)
        return edits

    def unplaced(self) -> list[Edit]:
        """The edits that match no words of the latest run, or whose page is gone or has failed."""
        edits = []
        for name in self.journal.pages:
            entry = self.named.get(name)
            in_force = self.journal.edits(name)
            edits += (
                [edit for edit in entry.unplaced if edit in in_force] if entry and entry.report else in_force
            )
        return edits

    def problems(self) -> list[str]:
        return [entry.problem for entry in self.entries if entry.problem]

    def finish(self) -> list[str]:
        """Bring the whole-document files and the ground truth up to date. Returns what went wrong."""
        return self.writer.afterwards(self._finish)

    def _finish(self) -> list[str]:
        with self.lock:
            names = [name for name in self.journal.pages if name in self.named and self.named[name].report]
        problems = []
        for name in names:
            if self.named[name].problem:
                self._write(name)
            try:
                write_truth(self.store, name)
            except OcrfuseError as error:
                problems.append(str(error))
        if names:
            problems += [report.error for report in rewrite_documents(self.store).values() if report.error]
        return self.problems() + problems

    def _write(self, name: str) -> None:
        entry = self.named[name]
        with self.lock:
            edits = self.journal.edits(name)
        entry.problem = None
        try:
            state = update_page(self.store, name, edits, entry.document.job)
            entry.report, entry.unplaced = state.report, state.unplaced
        except OcrfuseError as error:
            entry.problem = str(error)
        except Exception as error:  # nobody waits for this thread, so its faults would go unseen
            entry.problem = f"the files of page {name} were not rewritten: {error!r}"
            raise


@contextmanager
def open_session(folder: Path) -> Iterator[ReviewSession]:
    """It holds the folder's lock, so that no run changes the pages meanwhile."""
    if (folder / STATE / "records").is_dir() and not (folder / STATE / "documents").is_dir():
        raise InputError(
            f"{folder}: it names no scans, as after `ocrfuse fuse` or an interrupted run; "
            "review needs a finished `ocrfuse run`, which can take existing OCR with --vote-with"
        )
    documents = load_documents(folder)
    with Store(folder) as store:
        session = ReviewSession(store, documents)
        with closing(session.writer):
            yield session
