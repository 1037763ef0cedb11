"""`ocrfuse convert`: OCR files from any format to any."""

from pathlib import Path

import click

from ocrfuse.cli import _options
from ocrfuse.config.formats import chosen_formats


@click.command("convert")
@click.argument("files", nargs=-1, required=True, type=_options.PATH)
@_options.formats()
@_options.output("output", "DIR", "Where to write.", required=True)
@click.option("--glyphs", is_flag=True, help="Write each character's box, confidence and alternatives too.")
@_options.encoding
def command(
    files: tuple[Path, ...], format: str | None, output: Path, glyphs: bool, encoding: str | None
) -> None:
    """Convert OCR files, or folders of them, to other formats.

    Reads ALTO, PAGE, hOCR, ABBYY FineReader XML, layout XML and plain text.
    """
    from ocrfuse.formats.conversion import Conversion

    formats = chosen_formats(("alto" if format is None else format).split(","), has_scans=False)
    conversion = Conversion(files, output, formats, glyphs=glyphs, encoding=encoding)
    for path, better in conversion.passed_over.items():
        click.echo(f"note: {path}: passed over for {better.name}, which holds the same page", err=True)
    codes = set()
    for error in conversion.run():
        click.echo(f"error: {error}", err=True)
        codes.add(error.exit_code)
    count = len(conversion.written)
    click.echo(f"Wrote {count} file{'' if count == 1 else 's'} to {click.format_filename(output)}")
    raise SystemExit(min(codes, default=0))
