"""`ocrfuse glyphs`."""

from pathlib import Path

import click


@click.command("glyphs")
@click.argument("out", type=click.Path(path_type=Path))
def command(out: Path) -> None:
    """Group the glyph shapes of a finished run into classes.

    OUT is the run's folder. `ocrfuse review OUT` then shows them, and one label corrects a whole class.
    """
    from ocrfuse.glyphs.classes import CURVE, find_classes
    from ocrfuse.glyphs.coverage import SHARES, classes_needed

    if not (classes := find_classes(out)):
        click.echo("No glyphs: the run found no lines of print")
        return
    sizes = [len(found.members) for found in classes]
    suspects = sum(member.suspect for found in classes for member in found.members)
    click.echo(
        f"{sum(sizes):,} glyphs in {len(sizes):,} classes; {suspects:,} read otherwise than their class"
    )
    for share in SHARES:
        click.echo(f"Classes for {share:.0%} of the glyphs: {classes_needed(sizes, share):,}")
    click.echo(f"Coverage curve: {out / CURVE}")
