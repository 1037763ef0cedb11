"""Finds the installed engines and strategies."""

import difflib
import importlib.metadata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import pluggy

from ocrfuse.engines import hooks as engine_hooks
from ocrfuse.engines.base import AnyEngine
from ocrfuse.model.errors import SetupError, UsageError
from ocrfuse.vote import hooks as vote_hooks
from ocrfuse.vote.base import Strategy


@dataclass(frozen=True)
class Plugins:
    engines: dict[str, type[AnyEngine]]
    strategies: dict[str, type[Strategy]]
    broken: dict[str, str]  # entry points that would not load, and why

    def engine(self, name: str) -> type[AnyEngine]:
        self._check("engine", name, self.engines)
        return self.engines[name]

    def strategy(self, name: str) -> type[Strategy]:
        self._check("strategy", name, self.strategies)
        return self.strategies[name]

    def _check(self, kind: str, name: str, known: Iterable[str]) -> None:
        if name in known:
            return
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
    manager.add_hookspecs(engine_hooks)
    manager.add_hookspecs(vote_hooks)
    broken = {}
    for entry in importlib.metadata.entry_points(group="ocrfuse"):
        try:
            if not manager.is_registered(module := entry.load()):
                manager.register(module, entry.name)
        except Exception as error:  # noqa: BLE001 (a broken plugin must not stop the runs that do not use it)
            broken[entry.name] = f"{type(error).__name__}: {error}"
    engines = {engine.name: engine for offered in manager.hook.ocrfuse_engines() for engine in offered}
    strategies = {
        strategy.name: strategy for offered in manager.hook.ocrfuse_strategies() for strategy in offered
    }
    return Plugins(dict(sorted(engines.items())), dict(sorted(strategies.items())), broken)
