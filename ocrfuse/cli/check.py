"""`ocrfuse check`: the suspect words of OCR files, from their text alone."""

from pathlib import Path

import click

from ocrfuse.cli import _options
from ocrfuse.model.errors import InputError, UsageError
from ocrfuse.quality.detection import THRESHOLD


@click.command("check")
@click.argument("files", nargs=-1, required=True, type=_options.PATH)
@click.option("--lang", metavar="CODE", help="fr or en. Without it, each file's language is guessed.")
@click.option(
    "--threshold",
    default=THRESHOLD,
    show_default=True,
    metavar="P",
    help="List the words whose probability of being wrong is at least this.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a list.")
@_options.encoding
def command(
    files: tuple[Path, ...], lang: str | None, threshold: float, as_json: bool, encoding: str | None
) -> None:
    """List the words of OCR files that are probably misread. It needs no image.

    Reads French and English in ALTO, PAGE, hOCR, ABBYY FineReader XML, layout XML and plain text.
    """
    from ocrfuse.model.languages import parse_languages
    from ocrfuse.quality.detection.detector import supported
    from ocrfuse.quality.detection.suspects import check_file, to_json

    if not 0 <= threshold <= 1:
        raise UsageError(f"--threshold is a probability from 0 to 1, not {threshold}")
    if lang and "," in lang:
        raise UsageError("--lang takes one language: fr or en")
    language = supported(parse_languages([lang])[0]) if lang else None
    results, errors = [], []
    for path in files:
        try:
            checked = check_file(path, language, threshold, encoding)
        except InputError as error:
            click.echo(f"error: {error}", err=True)
            errors.append(str(error))
            continue
        if as_json:
            results.append(checked)
            continue
        for line in checked.lines():
            click.echo(click.format_filename(line))
        summary = f"{len(checked.suspects)} of {checked.words} words suspect ({checked.language})"
        click.echo(f"{click.format_filename(path)}: {summary}", err=True)
    if as_json:
        click.echo(to_json(results, errors, threshold))
    if errors:
        raise SystemExit(InputError.exit_code)
