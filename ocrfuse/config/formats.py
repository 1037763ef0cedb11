"""Output formats by name."""

from collections.abc import Iterable

from ocrfuse.formats.base import Format
from ocrfuse.formats.builtin import BUILT_IN, needs_scans
from ocrfuse.model.errors import OcrfuseError, SetupError, UsageError


def format_named(name: str) -> Format:
    """No plugin can take a built-in format's name, so none is imported for one."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    from ocrfuse.config.plugins import plugins

    return plugins().format(name)


def chosen_formats(names: Iterable[str], *, has_scans: bool = True) -> list[Format]:
    """Each of them once. Raises unless they can be written together."""
    by_suffix: dict[str, Format] = {}
    for kind in (format_named(name.strip().lower()) for name in names):
        if kind.render is needs_scans and not has_scans:
            raise UsageError(f"the format {kind.name} needs the scans: use `ocrfuse run --vote-with`")
        if (other := by_suffix.setdefault(kind.suffix, kind)) is not kind:
            raise UsageError(f"the formats {other.name} and {kind.name} both write {kind.suffix}: choose one")
    return list(by_suffix.values())


def stored_format(name: str) -> Format:
    """A run's folder opens without the plugin of one of its formats. Only that format's files then fail."""

    def missing(document: object) -> bytes:
        raise SetupError("its plugin is not installed")

    try:
        return format_named(name)
    except OcrfuseError:
        return Format(name, f".{name}", missing)
