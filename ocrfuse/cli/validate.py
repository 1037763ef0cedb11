"""`ocrfuse validate`: a library's automatic checks, on anyone's ALTO."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ocrfuse.cli._options import PATH
from ocrfuse.model.errors import InputError, UsageError

if TYPE_CHECKING:
    from ocrfuse.quality.delivery.validation import DocumentValidation

REJECTED, FAULTY = 7, 8
_LISTED = 10  # findings of one kind in one file


@click.command("validate")
@click.argument("files", nargs=-1, required=True, type=PATH)
@click.option(
    "--schema", type=PATH, metavar="FILE", help="An XML schema that each file must be valid against."
)
@click.option("--min-rate", type=float, metavar="PERCENT", help="The least word rate, such as 98.5.")
@click.option(
    "--coefficient",
    default=1.0,
    metavar="K",
    help="The calibration coefficient, for --min-rate.  [default: 1]",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with every finding.")
def command(
    files: tuple[Path, ...], schema: Path | None, min_rate: float | None, coefficient: float, as_json: bool
) -> None:
    """Check ALTO files as a library does on delivery.

    FILES are files or folders; those of one folder are one document. The exit code is 7 after a major
    error, 8 after other errors, and 4 if a file cannot be read.
    """
    from ocrfuse.quality.delivery.schema import load_schema
    from ocrfuse.quality.delivery.validation import Requirements, to_json, validate

    if min_rate is not None and not 1 < min_rate <= 100:
        raise UsageError(f"--min-rate is a percentage above 1 and up to 100, such as 98.5, not {min_rate:g}")
    if not 0 < coefficient <= 2:
        raise UsageError(f"--coefficient is a factor above 0 and up to 2, such as 1.004, not {coefficient:g}")
    validations = []
    for validation in validate(
        files, Requirements(load_schema(schema) if schema else None, min_rate, coefficient)
    ):
        validations.append(validation)
        for problem in validation.unreadable:
            click.echo(f"error: {click.format_filename(problem)}", err=True)
        for line in _lines(validation) if validation.files and not as_json else ():
            click.echo(click.format_filename(line))
    if as_json:
        click.echo(to_json(validations))
    raise SystemExit(_exit_code(validations))


def _exit_code(validations: list["DocumentValidation"]) -> int:
    from ocrfuse.quality.delivery.findings import Severity

    if any(validation.unreadable for validation in validations):
        return InputError.exit_code
    if not all(validation.accepted for validation in validations):
        return REJECTED
    return FAULTY if any(validation.counts[Severity.ERROR] for validation in validations) else 0


def _lines(validation: "DocumentValidation") -> Iterator[str]:
    from ocrfuse.quality.delivery.findings import Severity

    seen: Counter[tuple[str, str, str]] = Counter()
    for finding in validation.findings:
        seen[kind := (finding.file, finding.severity, finding.check)] += 1
        if seen[kind] <= _LISTED:
            place = f"{finding.file}:{finding.line}" if finding.line else finding.file
            yield f"{place}: {finding.severity}: {finding.message} [{finding.check}]"
    for (file, severity, check), count in seen.items():
        if count > _LISTED:
            yield f"{file}: {severity}: and {count - _LISTED} more, which --json lists [{check}]"
    nouns = zip(Severity, ("major error", "error", "warning"), strict=True)
    counts = [(validation.files, "file"), *((validation.counts[severity], noun) for severity, noun in nouns)]
    summary = ", ".join(f"{count} {noun}{'s' * (count != 1)}" for count, noun in counts)
    rate = "" if validation.rate is None else f"; rate {validation.rate:.3f}%"
    yield f"{validation.name}: {'accepted' if validation.accepted else 'rejected'}: {summary}{rate}"
