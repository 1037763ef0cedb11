"""`ocrfuse run`: scanned pages in, fused ALTO out."""

from typing import Any

import click

from ocrfuse.cli import _options
from ocrfuse.cli._options import PATH, job_from, switch
from ocrfuse.cli._progress import carry_out
from ocrfuse.isolation.forking import allow_forking


@click.command("run")
@click.argument("pages", nargs=-1, type=click.Path(readable=False))
@_options.reading
@_options.voting(has_scans=True)
@switch("keep-engines", "Also write each engine's own reading, under engines/.")
@switch("keep-images", "Also write each page as a PNG, which the other files then name as their scan.")
@switch("remove-signatures", "Make the PDF of a signed PDF all the same, as an unsigned copy.")
@click.option("--illegible-below", metavar="P", help="In bnf, mark words and blocks under this confidence.")
@click.option("--iiif-base", metavar="URL", help="In iiif, the address at which the output folder is served.")
@click.option(
    "--file-group", metavar="USE", help="The file group of a METS file.  [default: its best images]"
)
@_options.vote_with
@switch("vote-with-pdf", "Let the text that a PDF already holds vote too.")
@click.option(
    "--layout-models", metavar="LIST", help="What finds roles and order, in turn.  [default: builtin]"
)
@click.option("--layout-from", type=PATH, metavar="PATH", help="Take the lines from existing ALTO or PAGE.")
@switch("fast", "Ask the costly engines only about the most doubtful lines.")
@switch("thorough", "Have every engine read every line, as --engines does.")
@click.option("-j", "--jobs", metavar="N", help="Pages at a time.  [default: what cores and memory allow]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@click.option("--timeout", metavar="SECONDS", help="For one engine on one page.  [default: 600]")
@switch("force", "Read finished pages again.")
def command(**flags: Any) -> None:
    """Read scans with several engines and write their vote.

    PAGES are images, PDFs, folders or globs, or METS files or IIIF manifests by path or URL. With none,
    it runs ./ocrfuse.yaml if there is one, else the images in the current folder.
    """
    allow_forking()
    from ocrfuse.pipeline.batch.scans import run_job

    carry_out(run_job, job_from(flags, default_file=True))
