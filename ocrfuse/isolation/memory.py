"""How ocrfuse's own processes treat their memory. A caller's program keeps its settings."""

import atexit
import ctypes
import gc

# C libraries other than glibc lack them.
_MALLOC_TRIM, _MALLOPT = (getattr(ctypes.CDLL(None), name, None) for name in ("malloc_trim", "mallopt"))
_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # the numbers of those settings


def collect_rarely() -> None:
    """A page is very many small objects without cycles: searching them for garbage is time lost."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def free_large_blocks() -> None:
    """glibc would come to keep page images on its heap, which then fragments and never shrinks."""
    if _MALLOPT:
        _MALLOPT(_MMAP_THRESHOLD, 8 * 2**20)
        _MALLOPT(_TRIM_THRESHOLD, 32 * 2**20)


def return_freed_memory() -> None:
    """glibc keeps what is freed amid its heap."""
    if _MALLOC_TRIM:
        _MALLOC_TRIM(0)
