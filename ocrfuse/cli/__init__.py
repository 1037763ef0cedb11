"""The `ocrfuse` command. Each subcommand is the `command` of the module of that name.

Those modules import only click at the top, so that `--help` answers at once.
"""

import importlib
import pkgutil
from typing import Any

import click

from ocrfuse.isolation.memory import collect_rarely
from ocrfuse.model.errors import OcrfuseError

INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except OcrfuseError as error:
            click.echo(f"error: {error}", err=True)
            ctx.exit(error.exit_code)
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            ctx.exit(INTERRUPTED)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="ocrfuse")
def main() -> None:
    """Combine OCR engines into one reading with fewer errors than any of them."""
    collect_rarely()
