"""An object in a process of its own, so that a hang, a crash or a flood of logging stays there.

multiprocessing will not do: Dask's workers may not use it, it runs the user's script again in each child,
and it leaves a hung engine's own children behind.
"""

import contextlib
import math
import os
import pickle
import queue
import select
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from typing import IO, Any

from ocrfuse.isolation.forking import ONE_THREAD, Fork, allow_forking, can_fork
from ocrfuse.isolation.memory import collect_rarely, free_large_blocks, return_freed_memory
from ocrfuse.model.errors import EngineError, OcrfuseError

_GONE = object()
# Kills its process group when its input closes, which even a kill -9 of the parent does.
# A thread in the child could not, while a hung library holds the interpreter's lock.
_WATCHDOG = ["/bin/sh", "-c", "read _; kill -s KILL 0"]
_SECONDS_TO_DIE = 5
_POLL_MILLISECONDS = 100
_SERVE = "from ocrfuse.isolation.remote import serve; serve()"

_Process = subprocess.Popen[bytes] | Fork


class Remote:
    """Calls go one at a time: `ask`, then `answer`. `ask` starts the process if it is not running."""

    def __init__(self, make: Callable[..., Any], *arguments: Any) -> None:
        self._recipe = make, arguments
        self._process: _Process | None = None
        self._lock = threading.RLock()
        self._retired = False

    def call(self, method: str, *arguments: Any, timeout: float | None = None) -> Any:
        self.ask(method, *arguments, timeout=timeout)
        return self.answer(timeout)

    def ask(self, method: str, *arguments: Any, timeout: float | None = None) -> None:
        """If the process is dead, or does not take the request within `timeout`, `answer` will say so."""
        messages: list[Any] = [(method, arguments)]
        with self._lock:
            if self._retired:
                raise EngineError("stopped")
            if (process := self._process) is None or process.poll() is not None:
                process = self._start()
                messages.insert(0, self._recipe)
        try:
            _send(process, messages, timeout)
        except TimeoutError:
            self._replies.put(EngineError(f"no answer in {timeout:g} s"))
            self.close()
        except (OSError, ValueError):
            pass

    def answer(self, timeout: float | None = None) -> Any:
        self._listen()
        try:
            reply = self._replies.get(timeout=timeout)
        except queue.Empty:
            self.close()
            raise EngineError(f"no answer in {timeout:g} s") from None
        if reply is _GONE:
            raise EngineError(self._cause_of_death())
        if isinstance(reply, OcrfuseError):
            raise reply
        return reply

    def close(self, patience: float = 0) -> None:
        """`patience` is the seconds that an idle process gets to end by itself."""
        with self._lock:
            process, self._process = self._process, None
            if process is None or process.stdin is None:
                return
            self._listen()
            with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                if patience:
                    _send(process, [None], patience)
                    process.wait(patience)
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            self._watchdog.communicate()
            with contextlib.suppress(OSError):
                process.stdin.close()
            self._log.close()

    def retire(self, patience: float = 0) -> None:
        """Close for good: a call that another thread is about to make starts no new process."""
        self._retired = True
        self.close(patience)

    def _start(self) -> _Process:
        self.close()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        stderr = None if os.environ.get("OCRFUSE_DEBUG") else self._log
        process = Fork(serve, stderr) if can_fork() else _spawn(stderr)
        self._watchdog = subprocess.Popen(
            _WATCHDOG, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, process_group=process.pid
        )
        self._process = process
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._relay = threading.Thread(target=_relay, args=(process.stdout, self._replies), daemon=True)
        return process

    def _listen(self) -> None:
        """Not before an answer is wanted: until then this process has one thread, and can fork again."""
        with self._lock:
            if self._relay.ident is None:
                self._relay.start()

    def _cause_of_death(self) -> str:
        with self._lock:
            if (process := self._process) is None:
                return "stopped"
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_TO_DIE)
            self._log.seek(max(self._log.seek(0, os.SEEK_END) - 300, 0))
            last_line = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
            self.close()
        status = process.wait()
        if status == -signal.SIGKILL:
            return "killed, perhaps for lack of memory"
        cause = f"crashed ({signal.strsignal(-status)})" if status < 0 else f"exited with status {status}"
        return ": ".join([cause, *last_line])


class _TimedPipe:
    """Raises TimeoutError where a write would wait for ever, as on the full pipe of a frozen reader."""

    def __init__(self, stream: IO[bytes], timeout: float | None) -> None:
        self._stream, self._deadline = stream, time.monotonic() + (math.inf if timeout is None else timeout)
        os.set_blocking(stream.fileno(), False)
        self._room = select.poll()
        self._room.register(stream, select.POLLOUT)

    def write(self, data: bytes) -> None:
        rest = pickle.PickleBuffer(data).raw()  # an array comes as it is, without a copy
        while rest:
            try:
                # `fileno` raises ValueError once another thread has closed the stream.
                rest = rest[os.write(self._stream.fileno(), rest) :]
            except BlockingIOError:
                if time.monotonic() > self._deadline:
                    raise TimeoutError from None
                self._room.poll(_POLL_MILLISECONDS)


def _send(process: _Process, messages: list[Any], timeout: float | None) -> None:
    assert process.stdin
    pipe = _TimedPipe(process.stdin, timeout)
    for message in messages:
        pickle.dump(message, pipe, protocol=5)


def _spawn(stderr: IO[bytes] | None) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=stderr,
        env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(entry or "." for entry in sys.path)},
        process_group=0,  # Ctrl-C reaches only the parent, and an engine's children die with it
    )


def _relay(stream: IO[bytes], replies: "queue.SimpleQueue[Any]") -> None:
    # A reply that is cut short, or that holds a plugin's own exception, can raise anything.
    with stream, contextlib.suppress(Exception):
        while True:
            replies.put(pickle.load(stream))
    replies.put(_GONE)


def serve() -> None:
    """The child's side."""
    allow_forking()
    collect_rarely()
    free_large_blocks()
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever an engine prints must stay out of the replies
    make, arguments = pickle.load(requests)
    target = None
    while (message := pickle.load(requests)) is not None:
        try:
            target = target or make(*arguments)
            reply = getattr(target, message[0])(*message[1])
        except OcrfuseError as error:
            reply = error
        except Exception as error:  # noqa: BLE001 (the parent reports it)
            sys.excepthook(type(error), error, error.__traceback__)
            reply = EngineError(" ".join(f"{type(error).__name__}: {error}".split())[:300])
        replies.write(pickle.dumps(reply, protocol=5))
        replies.flush()
        del message, reply
        return_freed_memory()
    if close := getattr(target, "close", None):
        close()
    os._exit(0)  # some runtimes take seconds to unload
