"""`ocrfuse texture`: overlays that show text, drawing and background."""

from pathlib import Path

import click

from ocrfuse.cli import _options
from ocrfuse.model.errors import InputError


@click.command("texture")
@click.argument("pages", nargs=-1, required=True, type=_options.PATH)
@_options.output("output", "DIR", "Where to write.  [default: out]", default="out")
def command(pages: tuple[Path, ...], output: Path) -> None:
    """Tell text from drawings by texture, without OCR.

    PAGES are images, PDFs, folders or globs. Each page gets a NAME.texture.png, with text in blue and
    drawings in red. A folder of images, or a file of several pages, is learnt from as one book.
    """
    from ocrfuse.pipeline.overlays import write_overlays

    written = failures = 0
    for outcome in write_overlays(pages, output):
        if isinstance(outcome, InputError):
            click.echo(f"error: {outcome}", err=True)
            failures += 1
        else:
            written += 1
    click.echo(f"Wrote {written} overlay{'' if written == 1 else 's'} to {click.format_filename(output)}")
    if failures:
        raise SystemExit(InputError.exit_code)
