"""A finished run, open for correction."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import RLock

from ocrfuse.export.documents import rewrite_documents
from ocrfuse.model import Page
from ocrfuse.model.errors import InputError, OcrfuseError, UsageError
from ocrfuse.review.scans import pair_scans
from ocrfuse.review.writer import BackgroundWriter
from ocrfuse.runfolder.corrections.edits import AnyEdit
from ocrfuse.runfolder.corrections.journal import Journal
from ocrfuse.runfolder.corrections.outputs import (
    begin_correcting,
    check_journal,
    correction_state,
    forget_vote,
    has_lost_vote,
    load_vote,
    update_page,
)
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
    stored: StoredPage  # with the scan as its input, unless there is `no_scan`
    document: StoredDocument
    no_scan: str | None = None  # why a page of `fuse` has none
    report: PageReport | None = None  # None if it has no results
    unplaced: list[AnyEdit] = field(default_factory=list)
    problem: str | None = None  # why its files lack the latest corrections


class ReviewSession:
    """Hold `lock` around anything that reads or changes a page."""

    def __init__(self, store: Store, documents: Sequence[StoredDocument], scans: Path | None = None) -> None:
        self.store, self.folder = store, store.folder
        self.journal = Journal(store.folder)
        self.lock = RLock()
        self.writer = BackgroundWriter(self._write)
        self._open: dict[str, Page] = {}
        by_name = _latest_pages(store, documents)
        self.entries = [PageEntry(number, *pair) for number, pair in enumerate(by_name.values())]
        self.named = {entry.stored.name: entry for entry in self.entries}
        self._find_scans(scans)
        for name, entry in self.named.items():
            if not entry.stored.failed and (state := correction_state(store, name, self.journal.edits(name))):
                entry.report, entry.unplaced = state.report, state.unplaced
                if name in self.journal.pages and not state.current:
                    check_journal(store, self.journal, name)
                    self.writer.ask(name)

    def _find_scans(self, scans: Path | None) -> None:
        fused = {name: entry for name, entry in self.named.items() if entry.document.fused}
        if not scans and fused and len(fused) == len(self.named):
            raise UsageError(f"{self.folder}: `ocrfuse fuse` had no scans: name their folder with --scans")
        if scans and not fused:
            raise UsageError(
                f"{self.folder}: --scans is for the results of `ocrfuse fuse`; "
                "if a run's scans have moved, repeat the run with their new path"
            )
        found = pair_scans(list(fused), scans, self.folder) if scans else {}
        for name, entry in fused.items():
            if name in found:
                entry.stored = replace(entry.stored, input=found[name].input, index=found[name].index)
            else:
                entry.no_scan = f"{scans} has no scan named {name}" if scans else f"{name} needs --scans"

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
        elif has_lost_vote(self.store, self.journal, name):
            raise InputError(f"the uncorrected copy of page {name} is damaged or gone; run that page again")
        page, *others = load_vote(self.folder, name).pages
        if others:
            raise InputError(
                f"{name} holds {len(others) + 1} pages, and review takes one page a file: "
                "split the sources with `ocrfuse convert --format page`, and fuse those"
            )
        if not all(word.box or line.box for line in page.lines for word in line.words):
            raise InputError(f"page {name} has no coordinates: fuse it with a source that is not plain text")
        if edits := self.journal.edits(name):
            replay(page, edits)
        return page

    def correct(self, edits: Sequence[AnyEdit]) -> None:
        """One action, which is undone as a whole."""
        names = dict.fromkeys(edit.page for edit in edits)
        for name in names.keys() - self.journal.pages:
            begin_correcting(self.store, name)
        self.journal.add(edits)
        for name in names:
            if name in self._open:
                replay(self._open[name], [edit for edit in edits if edit.page == name])
            self.writer.ask(name)

    def withdraw(self, ids: Sequence[int]) -> list[AnyEdit]:
        edits = self.journal.withdraw(ids)
        for name in {edit.page for edit in edits}:
            self._open.pop(name, None)
            if name in self.named and self.named[name].report:
                self.writer.ask(name)
        return edits

    def unplaced(self) -> list[AnyEdit]:
        """The edits that match nothing in the latest run, or whose page is gone or has failed."""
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


def _latest_pages(
    store: Store, documents: Sequence[StoredDocument]
) -> dict[str, tuple[StoredPage, StoredDocument]]:
    """Where `run` and `fuse` have both written a page, its record tells which did so last."""
    pages = {stored.name: (stored, d) for d in documents if not d.fused for stored in d.pages}
    for stored, document in ((stored, d) for d in documents if d.fused for stored in d.pages):
        if stored.name not in pages or store.record(stored.name).get("report", {}).get("input") == str(
            stored.input
        ):
            pages[stored.name] = stored, document
    return pages


@contextmanager
def open_session(folder: Path, scans: Path | None = None) -> Iterator[ReviewSession]:
    """It holds the folder's lock, so that no run changes the pages meanwhile. `scans` are for `fuse`."""
    if (folder / STATE / "records").is_dir() and not (folder / STATE / "documents").is_dir():
        raise InputError(
            f"{folder}: it lists no pages, as after an interrupted run or an older `ocrfuse fuse`: "
            "give that command again"
        )
    documents = load_documents(folder)
    with Store(folder) as store:
        session = ReviewSession(store, documents, scans)
        with closing(session.writer):
            yield session
