"""Finds the installed plugins."""

import difflib
import importlib.metadata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, cast

import pluggy

from ocrfuse.engines import hooks as engine_hooks
from ocrfuse.engines.base import AnyEngine
from ocrfuse.formats import base as format_hooks
from ocrfuse.formats.base import Format
from ocrfuse.formats.builtin import BUILT_IN
from ocrfuse.layout import base as layout_hooks
from ocrfuse.layout.base import LayoutModel, Preprocessor
from ocrfuse.model.errors import SetupError, UsageError
from ocrfuse.vote import base as vote_hooks
from ocrfuse.vote.base import Strategy

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Plugins:
    engines: dict[str, type[AnyEngine]]
    strategies: dict[str, type[Strategy]]
    preprocessors: dict[str, type[Preprocessor[Any]]]
    layout_models: dict[str, type[LayoutModel[Any]]]
    formats: dict[str, Format]
    broken: dict[str, str]  # entry points that would not load, and why

    def engine(self, name: str) -> type[AnyEngine]:
        return self._named("engine", name, self.engines)

    def strategy(self, name: str) -> type[Strategy]:
        return self._named("strategy", name, self.strategies)

    def preprocessor(self, name: str) -> type[Preprocessor[Any]]:
        return self._named("preprocessor", name, self.preprocessors)

    def layout_model(self, name: str) -> type[LayoutModel[Any]]:
        return self._named("layout model", name, self.layout_models)

    def format(self, name: str) -> Format:
        return self._named("format", name, self.formats)

    def _named(self, kind: str, name: str, known: dict[str, Kind]) -> Kind:
        if name in known:
            return known[name]
        if name in self.broken:
            raise SetupError(f"the plugin {name} does not load: {self.broken[name]}. Install it again")
        raise UsageError(f"unknown {kind} {name!r}{suggestion(name, known)}")


def suggestion(wrong: str, known: Iterable[str]) -> str:
    names = sorted(known)
    close = difflib.get_close_matches(wrong.lower(), names, n=1)
    return (f"; did you mean {close[0]!r}?" if close else ".") + f" Known: {', '.join(names)}"


@cache
def plugins() -> Plugins:
    manager = pluggy.PluginManager("ocrfuse")
    for hooks in (engine_hooks, vote_hooks, layout_hooks, format_hooks):
        manager.add_hookspecs(hooks)
    broken: dict[str, str] = {}
    for entry in importlib.metadata.entry_points(group="ocrfuse"):
        with _or_broken(entry.name, broken):
            if not manager.is_registered(module := entry.load()):
                manager.register(module, entry.name)

    def offered(hook: str) -> dict[str, Any]:
        kinds: dict[str, Any] = {}
        for own in reversed(getattr(manager.hook, f"ocrfuse_{hook}").get_hookimpls()):
            with _or_broken(own.plugin_name, broken):
                kinds |= {kind.name: kind for kind in cast(list[Any], own.function() or [])}
        return dict(sorted(kinds.items()))

    stages = offered("preprocessors"), offered("layout_models")
    return Plugins(offered("engines"), offered("strategies"), *stages, offered("formats") | BUILT_IN, broken)


@contextmanager
def _or_broken(plugin: str, broken: dict[str, str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # noqa: BLE001 (a broken plugin must not stop the runs that do not use it)
        broken[plugin] = f"{type(error).__name__}: {error}"
