"""The hook by which a plugin offers engines."""

import pluggy

from ocrfuse.engines.base import AnyEngine

hookspec = pluggy.HookspecMarker("ocrfuse")
hookimpl = pluggy.HookimplMarker("ocrfuse")


@hookspec
def ocrfuse_engines() -> list[type[AnyEngine]]:
    """Return the `Engine` subclasses that this plugin offers.

    ocrfuse finds the plugin's module through an entry point in the group `ocrfuse`. It makes an
    instance only of an engine that the user chose, and one for each name under which it votes.
    """
    raise NotImplementedError
