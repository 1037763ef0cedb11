"""Keeps a page's files in step with the journal."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from importlib.metadata import version
from pathlib import Path

from ocrfuse.config.job import Job
from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import fingerprint
from ocrfuse.model import Document, Step
from ocrfuse.model.errors import EngineError, InputError
from ocrfuse.runfolder.corrections.edits import AnyEdit
from ocrfuse.runfolder.corrections.journal import Journal
from ocrfuse.runfolder.corrections.replay import replay
from ocrfuse.runfolder.damage import is_damaged
from ocrfuse.runfolder.report import PageReport
from ocrfuse.runfolder.results import kept_layout, load_kept, page_files, table_suffixes, tally
from ocrfuse.runfolder.store import ForeignFileError, Store

STEP = "correction by an operator"
_PUT_ASIDE = ".uncorrected"  # among the kept layouts
_UNFINISHED = "unfinished"  # in a record, in place of the digest of its edits


@dataclass(frozen=True)
class CorrectionState:
    """Whether a page's files hold the journal's edits, and which edits match nothing on the page."""

    report: PageReport
    current: bool
    unplaced: list[AnyEdit]


def correction_state(store: Store, name: str, edits: Sequence[AnyEdit]) -> CorrectionState | None:
    """None for a page that has no results. It opens no layout, so it is quick."""
    record = store.record(name)
    try:
        report = PageReport(**record["report"])
    except (KeyError, TypeError):
        return None
    unplaced = [edit for edit in edits if edit.id in record.get("unplaced", [])]
    return CorrectionState(report, record.get("corrections") == _digest(edits), unplaced)


def update_page(store: Store, name: str, edits: Sequence[AnyEdit], job: Job) -> CorrectionState:
    """Write the page's files again, unless they hold just these edits."""
    if not (before := correction_state(store, name, edits)):
        raise InputError(f"{store.folder}: the record of page {name} is missing; run that page again")
    if before.current:
        return before
    document = load_kept(store.folder, name)
    if not _is_corrected(document) or not _vote_path(store.folder, name).exists():
        # Undoing needs the vote, so it is put aside before the kept layout is replaced.
        kept = (store.folder / kept_layout(name)).read_bytes()
        write_atomically(_vote_path(store.folder, name), kept, store.scratch)
    else:
        document = load_kept(store.folder, f"{_PUT_ASIDE}/{name}")
    unplaced = replay(document.pages[0], edits) if edits else []
    if len(unplaced) < len(edits) and not _is_corrected(document):
        document.steps.append(Step(STEP, "ocrfuse", version("ocrfuse")))
    report = replace(before.report)
    tally(report, document, job)
    failures: list[EngineError] = []  # a plugin that is gone must not keep corrections from the other files
    files, tables = page_files(document, name, job, failures), table_suffixes(job)
    outputs = dict.fromkeys([*report.outputs, *(file for file in files if file.endswith(tables))])
    report.outputs = [file for file in outputs if file in files or not file.endswith(tables)]
    notes = {"report": asdict(report), "corrections": _digest(edits), "unplaced": [e.id for e in unplaced]}
    store.amend(name, {}, {"corrections": _UNFINISHED})  # in case the files are left half rewritten
    store.amend(name, files, notes | {"corrections": _UNFINISHED} if failures else notes, complete=tables)
    if failures:
        raise EngineError(f"page {name}: {failures[0]}. The other files hold the corrections")
    return CorrectionState(report, True, unplaced)


def load_vote(folder: Path, name: str) -> Document:
    """The page without the journal's edits."""
    document = load_kept(folder, name)
    put_aside = _is_corrected(document) and _vote_path(folder, name).exists()
    return load_kept(folder, f"{_PUT_ASIDE}/{name}") if put_aside else document


def forget_vote(folder: Path, name: str) -> None:
    """Delete a page's uncorrected copy. If its journal was lost, the corrections in it then stay."""
    _vote_path(folder, name).unlink(missing_ok=True)


def begin_correcting(store: Store, name: str) -> None:
    """Call this before a page's first edit enters the journal. Those of a lost journal stay in the page."""
    forget_vote(store.folder, name)
    if store.record(name).get("corrections"):
        store.amend(name, {}, {"unjournalled": True})


def has_lost_vote(store: Store, journal: Journal, name: str) -> bool:
    """Whether a corrected page's uncorrected copy, which undoing needs, is gone or damaged."""
    if name not in journal.pages:
        return False
    try:
        return is_damaged(_vote_path(store.folder, name))
    except OSError:
        return store.record(name).get("corrections") is not None and not _outruns(store, journal, name)


def check_journal(store: Store, journal: Journal, name: str, *, anew: bool = False) -> None:
    """Raise if writing the page again, or making it `anew`, would drop corrections that the journal lacks."""
    if anew:
        would_drop = store.record(name).get("unjournalled") or _outruns(store, journal, name)
    else:  # it starts from the uncorrected copy, if there is one
        has_vote = name in journal.pages and _vote_path(store.folder, name).exists()
        would_drop = has_vote and _outruns(store, journal, name)
    if would_drop:
        raise ForeignFileError(
            f"page {name} holds corrections that {journal.path} lacks, so it stays: "
            "restore that file from a backup, or run the page again with --force to drop them"
        )


def reclaim(store: Store, journal: Journal, name: str, job: Job) -> None:
    """If a corrected page's record is lost, know its files again by their kept layout."""
    if name in journal.pages and not store.record(name):
        with suppress(InputError):
            store.claim(name, page_files(load_kept(store.folder, name), name, job, failures=[]))


def carry_over(store: Store, journal: Journal, page: PageReport, job: Job, notes: list[str]) -> PageReport:
    """Put the journal's corrections into a page that a run has just written or skipped."""
    if page.name not in journal.pages or page.status == "failed":
        return page
    try:
        check_journal(store, journal, page.name)
        after = update_page(store, page.name, journal.edits(page.name), job)
    except (InputError, EngineError, ForeignFileError) as error:
        return replace(page, status="failed", error=str(error), exit_code=error.exit_code)
    if after.unplaced:
        notes.append(_unplaced_note(journal, page.name, after.unplaced))
    return replace(after.report, status=page.status)


def _unplaced_note(journal: Journal, name: str, edits: Sequence[AnyEdit]) -> str:
    more = f" and {len(edits) - 1} more" * (len(edits) > 1)
    return f"{journal.path}: no place on page {name} for {edits[0].summary}{more}: see `ocrfuse review`"


def _outruns(store: Store, journal: Journal, name: str) -> bool:
    """Whether the page's files hold edits that the journal never had, as when its end is cut off."""
    held = store.record(name).get("corrections")
    return held not in (None, _UNFINISHED) and all(_digest(edits) != held for edits in journal.history(name))


def _digest(edits: Sequence[AnyEdit]) -> str | None:
    return fingerprint([edit.model_dump() for edit in edits]) if edits else None


def _is_corrected(document: Document) -> bool:
    return any(step.description == STEP for step in document.steps)


def _vote_path(folder: Path, name: str) -> Path:
    return folder / kept_layout(f"{_PUT_ASIDE}/{name}")
