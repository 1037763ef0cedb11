"""`ocrfuse convert`: OCR files from any format to any."""

from pathlib import Path

import click

from ocrfuse.cli._options import PAGE_FORMATS
from ocrfuse.model.errors import InputError


@click.command("convert")
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option(
    "--format",
    "formats",
    default="alto",
    show_default=True,
    metavar="LIST",
    help=f"Any of {PAGE_FORMATS}, separated by commas.",
)
@click.option(
    "-o", "--output", required=True, type=click.Path(path_type=Path), metavar="DIR", help="Where to write."
)
@click.option("--glyphs", is_flag=True, help="Write each character's box, confidence and alternatives too.")
@click.option(
    "--encoding", metavar="NAME", help="The code page of files that are not Unicode and declare none."
)
def command(files: tuple[Path, ...], formats: str, output: Path, glyphs: bool, encoding: str | None) -> None:
    """Convert OCR files, or folders of them, to other formats.

    Reads ALTO, PAGE, hOCR, ABBYY FineReader XML, layout XML and plain text.
    """
    from ocrfuse.formats.conversion import Conversion

    names = [name.strip().lower() for name in formats.split(",")]
    conversion = Conversion(files, output, names, glyphs=glyphs, encoding=encoding)
    for path, better in conversion.passed_over.items():
        click.echo(f"note: {path}: passed over for {better.name}, which holds the same page", err=True)
    failures = 0
    for error in conversion.run():
        click.echo(f"error: {error}", err=True)
        failures += 1
    count = len(conversion.written)
    click.echo(f"Wrote {count} file{'' if count == 1 else 's'} to {click.format_filename(output)}")
    if failures:
        raise SystemExit(InputError.exit_code)
