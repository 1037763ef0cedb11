"""`ocrfuse eval`."""

from pathlib import Path

import click

_PATH = click.Path(path_type=Path)


@click.command(name="eval")
@click.argument("outputs", metavar="OUT...", nargs=-1, required=True, type=_PATH)
@click.option("--truth", required=True, type=_PATH, help="The ground truth: a folder or one file.")
@click.option(
    "--profile",
    metavar="NAME",
    default="lenient",
    show_default=True,
    help="Which differences are not errors: lenient, strict, bnf or dinglehopper.",
)
@click.option(
    "--reject-below",
    metavar="CONFIDENCE",
    type=float,
    default=0.5,
    show_default=True,
    help="Count less sure characters as rejected, from 0 to 1. CER and WER do not depend on it.",
)
@click.option("--pages", is_flag=True, help="Add each page's rates to the tables.")
@click.option("--json", "as_json", is_flag=True, help="Print every figure as JSON, in place of the tables.")
@click.option("--html", metavar="FILE", type=_PATH, help="Also write a report with side-by-side differences.")
def command(
    outputs: tuple[Path, ...],
    truth: Path,
    profile: str,
    reject_below: float,
    pages: bool,
    as_json: bool,
    html: Path | None,
) -> None:
    """Measure OCR output against ground truth.

    Each OUT is a folder or a file in any format that ocrfuse reads, paired with the truth by page
    name. Engines kept in OUT/engines are measured too, with the gain over the best of them;
    otherwise the first OUT is compared with the best of the others.
    """

    from ocrfuse.files.atomic import write_atomically
    from ocrfuse.model.errors import UsageError
    from ocrfuse.quality.evaluation.pairing import pair
    from ocrfuse.quality.evaluation.profiles import profile_named
    from ocrfuse.quality.evaluation.scoring import score_outputs
    from ocrfuse.quality.evaluation.summary import Summary, summarise
    from ocrfuse.quality.evaluation.tables import printable

    if not 0 <= reject_below <= 1:
        raise UsageError(f"--reject-below takes a confidence from 0 to 1, not {reject_below:g}")
    # `--html out/*.xml` without the report's name must not overwrite a page.
    if html and html.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"--html takes the name of a file that ends in .html, not {html}")
    normalisation = profile_named(profile)
    scores, problems = score_outputs(*pair(truth, outputs), normalisation, keep_diffs=html is not None)
    summary = Summary(str(truth), profile, summarise(scores, reject_below), problems)

    if as_json:
        click.echo(summary.to_json())
    else:
        from ocrfuse.quality.evaluation.terminal import print_summary

        print_summary(summary, pages=pages)
    for problem in problems:
        click.echo(printable(f"warning: {problem.path}: {problem.message}"), err=True)
    if html:
        from ocrfuse.quality.evaluation.report import render_report

        write_atomically(html, render_report(summary, scores))
