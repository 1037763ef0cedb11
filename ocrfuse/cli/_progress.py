"""The progress bar and the closing summary of a run."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from ocrfuse.pipeline.batch import Watcher
    from ocrfuse.pipeline.job import Job
    from ocrfuse.pipeline.report import PageReport, Report

_LISTED = 8  # so many documents or pages get a line of their own


def carry_out(work: Callable[["Job", "Watcher"], "Report"], job: "Job") -> None:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True, emoji=False)
    columns = "Reading", BarColumn(), MofNCompleteColumn(), "pages", TimeRemainingColumn()
    progress = Progress(*columns, console=console, transient=True)
    with progress if console.is_terminal else nullcontext():  # a disabled bar still prints a blank line
        bar = progress.add_task("", total=None)

        def watch(page: "PageReport", total: int) -> None:
            if page.error:
                console.print(
                    f"{'error' if page.status == 'failed' else 'degraded'}: {_printable(page.error)}"
                )
            progress.update(bar, advance=1, total=total)

        report = work(job, watch)
    for files in report.document_files.values():
        if files.error:
            click.echo(f"error: {_printable(files.error)}", err=True)
    for note in report.notes:
        click.echo(f"note: {_printable(note)}", err=True)
    click.echo(_printable("\n".join(_summary(report, job))))
    raise SystemExit(report.exit_code)


def _printable(text: str) -> str:
    """A file's name need not be valid UTF-8."""
    return text.encode(errors="replace").decode()


def _summary(report: "Report", job: "Job") -> list[str]:
    from ocrfuse.pipeline.report import mean_accuracy

    labels = {"done": "written", "skipped": "already finished", "degraded": "degraded", "failed": "failed"}
    counts = ", ".join(
        f"{report.counts[status]} {label}" for status, label in labels.items() if report.counts[status]
    )
    total = len(report.pages)
    pages = f"{total} page{'s' * (total != 1)}"
    lines = [f"{pages} in {report.seconds:.1f} s: {counts}. Results are in {report.output}"]
    if made := [name for files in report.document_files.values() for name in files.outputs]:
        more = f" and {len(made) - _LISTED} more" * (len(made) > _LISTED)
        lines.append(f"Whole documents: {', '.join(made[:_LISTED])}{more}")
    if report.estimated_accuracy is None:
        return lines
    engines = ", ".join(sorted({engine for page in report.pages for engine in page.engines}))
    words = sum(page.words for page in report.pages)
    lines.append(
        f"{words:,} words ({', '.join(job.lang)}) from {engines}; "
        f"an estimated {report.estimated_accuracy:.1%} are right"
    )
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
