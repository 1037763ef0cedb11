"""`ocrfuse engines`: what is installed, ready and missing."""

from typing import Any

import click

from ocrfuse.cli import _options
from ocrfuse.model.errors import SetupError


@click.command("engines")
@_options.language
@_options.settings
@click.option("--options", "show_options", is_flag=True, help="List each engine's options too.")
def command(show_options: bool, **flags: Any) -> None:
    """Show which engines are ready, and what the others lack."""
    from ocrfuse.config.lineup import LineupEntry
    from ocrfuse.config.plugins import plugins
    from ocrfuse.engines.base import ABILITIES
    from ocrfuse.model.languages import script_name, scripts

    job = _options.job_from(flags | {"engines": list(plugins().engines)})
    job = job.in_languages(job.first_languages)
    for name, kind in plugins().engines.items():
        entry = LineupEntry(name, name)
        able = filter(entry.can, [*ABILITIES, "transcribe"])
        abilities = ", ".join(ability.replace("_", " ") for ability in able)
        try:
            engine = entry.make(job)
            version = engine.check()
            if unread := sorted(
                script_name(script) for script in scripts(job.lang) if not engine.reads(script)
            ):
                abilities += f"; cannot read {' or '.join(unread)}"
            click.echo(f"{name:10} {click.style('ready  ', fg='green')}  {version:12}  {abilities}")
        except SetupError as error:
            click.echo(f"{name:10} {click.style('missing', fg='yellow')}  {error}")
        for option, field in kind.Options.model_fields.items() if show_options else ():
            click.echo(f"    {name}.{option}: {' '.join((field.description or '').split())}")
    for name, cause in plugins().broken.items():
        click.echo(f"{name:10} {click.style('broken ', fg='red')}  {cause}")
    click.echo(f"\nChecked for: {', '.join(job.lang)}. Strategies: {', '.join(plugins().strategies)}")
    click.echo(f"Preprocessors: {', '.join(plugins().preprocessors)}")
    click.echo(f"Layout models: {', '.join(plugins().layout_models)}")
    click.echo(f"Formats: {', '.join(plugins().formats)}")
