"""How ocrfuse's own processes treat their memory. A caller's program keeps its settings."""

import atexit
import ctypes
import gc

_MALLOC_TRIM = getattr(ctypes.CDLL(None), "malloc_trim", None)  # other C libraries lack it


def collect_rarely() -> None:
    """A page is very many small objects without cycles: searching them for garbage is time lost."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def return_freed_memory() -> None:
    """glibc keeps what is freed amid its heap."""
    if _MALLOC_TRIM:
        _MALLOC_TRIM(0)
