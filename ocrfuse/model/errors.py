"""Failures that a user can mend. The command line prints the message and exits with `exit_code`."""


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
