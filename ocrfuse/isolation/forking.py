"""Starts a child as a copy of this process where that is safe, which spares it a second of imports."""

import contextlib
import gc
import os
import signal
import stat
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO

# The processes are the parallelism; the libraries' own threads would only fight over the cores.
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"], "1"
)
_allowed = False


def allow_forking() -> None:
    """For a process that runs nothing but ocrfuse. It is too late once a library has counted its threads."""
    global _allowed
    if "numpy" not in sys.modules:
        os.environ.update(ONE_THREAD)
        _allowed = True


def can_fork() -> bool:
    """Another thread may hold a lock that the copy would wait on for ever. Only Linux lists them all."""
    try:
        return _allowed and len(list(Path("/proc/self/task").iterdir())) == 1
    except OSError:
        return False


class Fork:
    """What `Remote` uses of a `subprocess.Popen`, for a copy that runs `main` in its own process group."""

    def __init__(self, main: Callable[[], None], stderr: IO[bytes] | None) -> None:
        (its_input, requests), (replies, its_output) = os.pipe(), os.pipe()
        sys.stdout.flush()
        sys.stderr.flush()
        self.pid = os.fork()
        if not self.pid:
            try:
                _start_afresh([its_input, its_output, stderr.fileno() if stderr else 2])
                main()
            except SystemExit as ending:
                os._exit(ending.code if isinstance(ending.code, int) else 1)
            except BaseException:  # noqa: BLE001 (the copy must never return to its parent's code)
                sys.excepthook(*sys.exc_info())
            finally:
                os._exit(1)
        os.setpgid(self.pid, self.pid)
        os.close(its_input)
        os.close(its_output)
        self.stdin, self.stdout = os.fdopen(requests, "wb"), os.fdopen(replies, "rb")
        self._status: int | None = None

    def poll(self) -> int | None:
        if self._status is None and (ended := os.waitpid(self.pid, os.WNOHANG))[0]:
            self._status = os.waitstatus_to_exitcode(ended[1])
        return self._status

    def wait(self, timeout: float | None = None) -> int:
        started = time.monotonic()
        while (status := self.poll()) is None:
            if timeout is not None and time.monotonic() - started > timeout:
                raise subprocess.TimeoutExpired("fork", timeout)
            time.sleep(0.005)
        return status


def _start_afresh(streams: list[int]) -> None:
    gc.freeze()  # no object of the parent is finalised here, or has its memory copied by a collection
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    # While a copy holds an end of another child's pipe, that child cannot see its parent go.
    null = os.open(os.devnull, os.O_RDWR)
    for number in [int(path.name) for path in Path("/proc/self/fd").iterdir()]:
        with contextlib.suppress(OSError):
            if number >= len(streams) and stat.S_ISFIFO(os.fstat(number).st_mode):
                os.dup2(null, number, inheritable=False)
