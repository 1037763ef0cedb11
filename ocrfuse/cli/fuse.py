"""`ocrfuse fuse`: a vote over OCR files that already exist."""

from typing import Any

import click

from ocrfuse.cli import _options
from ocrfuse.cli._options import PATH, job_from
from ocrfuse.cli._progress import carry_out


@click.command("fuse")
@click.argument("vote_with", nargs=-1, required=True, type=PATH, metavar="A B [C ...]")
@_options.language
@_options.settings
@_options.voting(has_scans=False)
def command(**flags: Any) -> None:
    """Fuse existing OCR files, with no images.

    Give files of one page, or folders whose files pair by page name, in any mix of formats.
    """
    from ocrfuse.pipeline.batch.files import fuse_files

    carry_out(fuse_files, job_from(flags))
