"""`ocrfuse calibrate`: fit the vote and its confidences to one's own pages and engines."""

from pathlib import Path
from typing import Any

import click

from ocrfuse.cli import _options
from ocrfuse.cli._options import PATH, job_from


@click.command("calibrate")
@click.argument("pages", nargs=-1, type=PATH)
@click.option(
    "--truth", required=True, type=PATH, metavar="DIR", help="The ground truth, named like the scans."
)
@_options.output("target", "FILE", "The profile to write.", required=True)
@_options.reading
@_options.vote_with
def command(truth: Path, target: Path, **flags: Any) -> None:
    """Fit the vote to pages with ground truth, for `run --profile`.

    PAGES are the scans; by default those in the truth's folder.
    """
    from ocrfuse.training.calibrate import calibrate

    job = job_from(flags | {"pages": flags["pages"] or (truth,)})
    result = calibrate(job, truth, target, lambda message: click.echo(message, err=True))
    before, after = result.before, result.after
    click.echo(f"\nEach of the {result.pages} pages is measured with a profile fitted on the other half.\n")
    click.echo(f"{'':20}{'shipped':>9}{'fitted':>9}")
    click.echo(f"{'CER':20}{before.cer:9.2%}{after.cer:9.2%}")
    click.echo(f"{'calibration error':20}{before.calibration_error:9.3f}{after.calibration_error:9.3f}")
    click.echo(f"{'BnF coefficient':20}{before.bnf_coefficient:9.4f}{after.bnf_coefficient:9.4f}")
    if not result.adjusted:
        click.echo("Fitting the vote made more errors, so the profile adjusts the confidences only.")
    click.echo(f"\n{'CER':>7}{'s/page':>8}  engines (* nothing quicker is as good)")
    for rank, trial in enumerate(result.subsets):
        best = all(better.seconds > trial.seconds for better in result.subsets[:rank])
        click.echo(f"{trial.cer:7.2%}{trial.seconds:8.2f}  {','.join(trial.engines)}{' *' * best}")
    name = click.format_filename(target)
    click.echo(f"\nWrote {name}. Use it with: ocrfuse run --profile {name}")
