"""A page is very many small objects without cycles: searching them for garbage is time lost."""

import atexit
import gc


def collect_rarely() -> None:
    """For ocrfuse's own processes only: a caller's program keeps its settings."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
