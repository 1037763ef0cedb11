"""`ocrfuse glyphs`."""

from itertools import accumulate
from pathlib import Path

import click


@click.command("glyphs")
@click.argument("out", type=click.Path(path_type=Path))
def command(out: Path) -> None:
    """Group the glyph shapes of a finished run into classes."""
    from ocrfuse.pipeline.glyph_classes import find_classes

    covered = list(accumulate(len(found.members) for found in find_classes(out)))
    click.echo(f"{covered[-1] if covered else 0} glyphs in {len(covered)} classes")
    for percent in (25, 50, 75, 90) if covered else ():
        needed = 1 + sum(100 * count < percent * covered[-1] for count in covered)
        click.echo(f"{percent}% of the glyphs: {needed} classes")
