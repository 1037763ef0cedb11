"""Failures that a user can mend. The command line prints the message and exits with `exit_code`."""

from collections.abc import Iterator
from contextlib import contextmanager


class OcrfuseError(Exception):
    exit_code = 1


class UsageError(OcrfuseError):
    """A wrong flag, configuration key or value."""

    exit_code = 2


class SetupError(OcrfuseError):
    """An engine, language or model is missing. The message holds the command that fixes it."""

    exit_code = 3


class InputError(OcrfuseError):
    """A file cannot be read. The message names the file and the cause."""

    exit_code = 4


class OutputError(OcrfuseError):
    """A result cannot be written."""

    exit_code = 5


class EngineError(OcrfuseError):
    """An engine failed on a page."""

    exit_code = 6


@contextmanager
def plugin_failure(plugin: str) -> Iterator[None]:
    """Whatever a plugin raises on one page is that page's error, and does not stop the run."""
    try:
        yield
    except Exception as error:  # noqa: BLE001
        cause = error if isinstance(error, OcrfuseError) else f"{type(error).__name__}: {error}"
        raise EngineError(f"{plugin} failed: {cause}") from None
