"""`ocrfuse adapt`: fine-tune the print model to one book or collection."""

from pathlib import Path
from typing import Any

import click

from ocrfuse.cli import _options
from ocrfuse.cli._options import PATH, job_from


@click.command("adapt")
@click.argument("pages", nargs=-1, required=True, type=PATH)
@_options.output("target", "FILE", "The model to write.", required=True)
@click.option(
    "--truth", type=PATH, metavar="DIR", help="The ground truth.  [default: NAME.gt.* beside each scan]"
)
@_options.reading
def command(truth: Path | None, target: Path, **flags: Any) -> None:
    """Fine-tune the print model to these pages. Needs the kraken extra.

    It learns from ground truth where a page has some, else from the lines that the engines agree on.
    """
    from ocrfuse.training.adapt import adapt

    result = adapt(job_from(flags), truth, target, lambda message: click.echo(message, err=True))
    name = click.format_filename(target)
    click.echo(
        f"\n{result.true_lines} lines with ground truth and {result.voted_lines} with a confident vote"
    )
    against = "ground truth" if result.aside_is_true else "the vote (true error rates are higher)"
    click.echo(f"CER on {result.aside} lines set aside, against {against}:")
    click.echo(f"  before {result.before:.2%}\n  after  {result.after:.2%}")
    if result.after > result.before:
        click.echo("It did no better on these lines; more pages, or ground truth, may help.")
    click.echo(f"Wrote {name}. Use it with --set crnn.model={name} or --set kraken.model={name}")
