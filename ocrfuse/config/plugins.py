"""Finds the installed plugins."""

import difflib
import importlib.metadata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

import pluggy

from ocrfuse.engines import hooks as engine_hooks
from ocrfuse.engines.base import AnyEngine
from ocrfuse.layout import base as layout_hooks
from ocrfuse.layout.base import LayoutModel, Preprocessor
from ocrfuse.model.errors import SetupError, UsageError
from ocrfuse.vote import hooks as vote_hooks
from ocrfuse.vote.base import Strategy

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Plugins:
    engines: dict[str, type[AnyEngine]]
    strategies: dict[str, type[Strategy]]
    preprocessors: dict[str, type[Preprocessor[Any]]]
    layout_models: dict[str, type[LayoutModel[Any]]]
    broken: dict[str, str]  # entry points that would not load, and why

    def engine(self, name: str) -> type[AnyEngine]:
        return self._named("engine", name, self.engines)

    def strategy(self, name: str) -> type[Strategy]:
        return self._named("strategy", name, self.strategies)

    def preprocessor(self, name: str) -> type[Preprocessor[Any]]:
        return self._named("preprocessor", name, self.preprocessors)

    def layout_model(self, name: str) -> type[LayoutModel[Any]]:
        return self._named("layout model", name, self.layout_models)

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
    for hooks in (engine_hooks, vote_hooks, layout_hooks):
        manager.add_hookspecs(hooks)
    broken = {}
    for entry in importlib.metadata.entry_points(group="ocrfuse"):
        try:
            if not manager.is_registered(module := entry.load()):
                manager.register(module, entry.name)
        except Exception as error:  # noqa: BLE001 (a broken plugin must not stop the runs that do not use it)
            broken[entry.name] = f"{type(error).__name__}: {error}"

    def offered(hook: str) -> dict[str, Any]:
        kinds = [kind for own in getattr(manager.hook, f"ocrfuse_{hook}")() for kind in own]
        return {kind.name: kind for kind in sorted(kinds, key=lambda kind: kind.name)}

    return Plugins(
        offered("engines"), offered("strategies"), offered("preprocessors"), offered("layout_models"), broken
    )
