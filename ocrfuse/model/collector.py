"""How ocrfuse's own processes treat their memory. A caller's program keeps its settings."""

import atexit
import ctypes
import gc


def collect_rarely() -> None:
    """A page is very many small objects without cycles: searching them for garbage is time lost."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def return_freed_memory() -> None:
    """glibc keeps what is freed amid its heap. Other C libraries have no such call."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
