"""A run's progress, as a bar or as lines for a log, and its closing summary."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import nullcontext
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from ocrfuse.config.job import Job
    from ocrfuse.pipeline.batch.loop import Watcher
    from ocrfuse.runfolder.report import PageReport, Report

_LISTED = 8  # so many documents or pages get a line of their own
_LOG_EVERY = 300  # seconds
_LABELS = {"done": "written", "skipped": "already finished", "degraded": "degraded", "failed": "failed"}


class _Log:
    """Signs of life from an unattended run, which has no terminal for a bar."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._last = time.monotonic()

    def watch(self, page: "PageReport", total: int) -> None:
        self._counts[page.status] += 1
        if time.monotonic() - self._last >= _LOG_EVERY:
            self._last = time.monotonic()
            # The pages of a PDF or TIFF are not counted until its turn comes.
            pages = f"{self._counts.total()} of at least {total} pages"
            click.echo(f"{time.strftime('%Y-%m-%d %H:%M')} {pages}: {_tally(self._counts)}", err=True)


def carry_out(work: Callable[["Job", "Watcher"], "Report"], job: "Job") -> None:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True, emoji=False)
    columns = "Reading", BarColumn(), MofNCompleteColumn(), "pages", TimeRemainingColumn()
    progress = Progress(*columns, console=console, transient=True)
    with progress if console.is_terminal else nullcontext():  # a disabled bar still prints a blank line
        bar, log = progress.add_task("", total=None), _Log()

        def watch(page: "PageReport", total: int) -> None:
            if page.error:
                console.print(
                    f"{'error' if page.status == 'failed' else 'degraded'}: {_printable(page.error)}"
                )
            progress.update(bar, advance=1, total=total)
            if not console.is_terminal:
                log.watch(page, total)

        report = work(job, watch)
    for files in report.document_files.values():
        if files.error:
            click.echo(f"error: {_printable(files.error)}", err=True)
    notes = [note for files in report.document_files.values() for note in files.notes]
    if len(notes) > _LISTED:
        notes[_LISTED:] = [f"{len(notes) - _LISTED:,} more on whole documents, in report.json"]
    for note in report.notes + notes:
        click.echo(f"note: {_printable(note)}", err=True)
    click.echo(_printable("\n".join(_summary(report, job))))
    raise SystemExit(report.exit_code)


def _printable(text: str) -> str:
    """A file's name need not be valid UTF-8."""
    return text.encode(errors="replace").decode()


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[status]} {label}" for status, label in _LABELS.items() if counts[status])


def _summary(report: "Report", job: "Job") -> list[str]:
    from ocrfuse.runfolder.report import mean_accuracy, some_names

    total = len(report.pages)
    pages = f"{total} page{'s' * (total != 1)}"
    lines = [f"{pages} in {report.seconds:.1f} s: {_tally(report.counts)}. Results are in {report.output}"]
    if made := [name for files in report.document_files.values() for name in files.outputs]:
        lines.append(f"Whole documents: {some_names(made, _LISTED)}")
    if report.estimated_accuracy is None:
        return lines
    engines = ", ".join(sorted({engine for page in report.pages for engine in page.engines}))
    languages = dict.fromkeys(tag for page in report.pages for tag in page.languages) or job.lang
    words = sum(page.words for page in report.pages)
    lines.append(
        f"{words:,} words ({', '.join(languages)}) from {engines}; "
        f"an estimated {report.estimated_accuracy:.1%} are right"
    )
    if unread := [page for page in report.pages if page.unread_lines]:
        count = sum(page.unread_lines for page in unread)
        names = some_names([page.name for page in unread], _LISTED)
        lines.append(f"{count:,} line{'s' * (count != 1)} could not be read, marked illegible on: {names}")
    orders = sorted((p.layout_confidence, p.name) for p in report.pages if p.layout_confidence is not None)
    if names := some_names([name for confidence, name in orders if confidence < 0.5], _LISTED):
        lines.append(f"The reading order is doubtful on: {names}")
    if job.reject_below:
        lines.append(
            f"{sum(page.doubtful_words for page in report.pages):,} are doubtful (below {job.reject_below:g})"
        )
    parts = report.documents if len(report.documents) > 1 else {page.name: [page] for page in report.pages}
    rated = sorted(
        (rate, name) for name, pages in parts.items() if (rate := mean_accuracy(pages)) is not None
    )
    if len(rated) > 1:
        lines += [f"  {rate:6.1%}  {name}" for rate, name in rated[:_LISTED]]
        lines += [f"  and {len(rated) - _LISTED} better ones, in report.json"] * (len(rated) > _LISTED)
    return lines
