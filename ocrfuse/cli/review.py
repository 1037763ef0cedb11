"""`ocrfuse review`: correct a finished run's remaining errors in the browser."""

from pathlib import Path

import click

from ocrfuse.cli._options import PATH


@click.command("review")
@click.argument("folder", metavar="[OUT]", type=PATH, default="out")
@click.option(
    "--scans", type=PATH, metavar="DIR", help="The scans for the results of `fuse`, paired by page name."
)
@click.option(
    "--target",
    type=click.FloatRange(0, 1),
    default=0.985,
    show_default=True,
    metavar="RATE",
    help="The share of right words that the overview holds pages to.",
)
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: any free one]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(folder: Path, scans: Path | None, target: float, port: int, no_browser: bool) -> None:
    """Correct a finished run in a local web page, doubtful words first.

    OUT is the output folder of `run` or `fuse`. Each correction is saved at once; Ctrl-C ends the review.
    """
    import threading
    import webbrowser

    from ocrfuse.model.errors import OutputError
    from ocrfuse.review.server import serve
    from ocrfuse.review.session import open_session

    def ready(address: str) -> None:
        click.echo(f"Reviewing {click.format_filename(folder)} at {address} (Ctrl-C to end)")
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with open_session(folder, scans) as session:
        if missing := [entry.no_scan for entry in session.entries if entry.no_scan]:
            more = f"; {len(missing):,} pages in all have no scan" * (len(missing) > 1)
            click.echo(f"note: {missing[0]}{more}", err=True)
        serve(session, port, target, ready)
        click.echo("Bringing the files up to date...", err=True)
        problems = session.finish()
        if session.journal.pages:
            click.echo(
                f"Corrections in {click.format_filename(session.journal.path)}: {len(session.journal):,}"
            )
        for note in session.store.notes:
            click.echo(f"note: {note}", err=True)
        if unplaced := len(session.unplaced()):
            click.echo(
                f"note: no place was found for {unplaced:,} of them; the overview lists those", err=True
            )
    for problem in problems:
        click.echo(f"error: {problem}", err=True)
    if problems:
        raise SystemExit(OutputError.exit_code)
