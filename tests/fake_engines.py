"""A plugin whose engines read drawn bars, note each call, and misbehave as a test's plan says."""

import ctypes
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np

from ocrfuse.plugin import Box, Engine, EngineOptions, Format, Glyph, Line, SetupError, hookimpl

WORDS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
LEAKED = []


def bars(pixels):
    dark = (pixels < 128).any(axis=0).astype(int)
    return int((np.diff(dark) == 1).sum())


def hang():
    """As badly as can be: with a child of its own, and holding the interpreter's lock."""
    note("hang", subprocess.Popen(["sleep", "600"]).pid)
    ctypes.PyDLL(None).sleep(600)


FAULTS = {
    "raise": lambda: 1 / 0,
    "hang": hang,
    "segfault": lambda: os.kill(os.getpid(), signal.SIGSEGV),
    "killed": lambda: os.kill(os.getpid(), signal.SIGKILL),  # what the kernel does when memory runs out
    "memory": lambda: bytearray(2**60),
    "exit": lambda: sys.exit("gave up"),
    "none": lambda: None,
    "too few": lambda: [],
    "nan": lambda: [[Glyph("x", confidence=float("nan"))]],
    "kill worker": lambda: os.kill(os.getppid(), signal.SIGKILL),
}


def note(event, page=None):
    call = {"event": event, "page": page, "pid": os.getpid(), "parent": os.getppid()}
    with Path(os.environ["FAKE_ENGINES"], "calls").open("a") as file:
        file.write(json.dumps(call | {"threads": os.environ.get("OMP_NUM_THREADS")}) + "\n")


class Fake(Engine):
    class Options(EngineOptions):
        says: str = "page"

    def check(self):
        return "1"

    def load(self):
        print("noise on standard output")
        print("noise on standard error", file=sys.stderr)
        note(f"{self.name}.load")

    def act(self, method, pixels, answer):
        note(f"{self.name}.{method}", page := bars(pixels))
        plan = json.loads(Path(os.environ["FAKE_ENGINES"], "plan").read_text())
        fault = plan.get(f"{self.name}.{method}", {}).get(str(page))
        if fault == "leak":
            LEAKED.append(b"x" * 100 * 10**6)
            return answer
        return FAULTS[fault]() if fault else answer

    def read_lines(self, lines):
        readings = []
        for line in lines:
            text = f"{self.options.says} {WORDS[bars(line)]}"
            step, height = line.shape[1] / len(text), line.shape[0]
            boxes = [Box(n * step, 0, (n + 1) * step, height) for n in range(len(text))]
            readings.append([Glyph(c, confidence=0.99, box=b) for c, b in zip(text, boxes, strict=True)])
        return self.act("read", lines[0], readings)


class Steady(Fake):
    name = "steady"

    def find_lines(self, page):
        return self.act("find", page, [Line(box=Box(10, 20, 230, 60))])


class Moody(Steady):
    name = "moody"

    def alphabet(self):
        return "abcdefghijklmnopqrstuvwxyz "


class Absent(Fake):
    name = "absent"

    def check(self):
        raise SetupError("not installed. Run: pip install absent")


@hookimpl
def ocrfuse_engines():
    return [Steady, Moody, Absent]


def shouted(document):
    """It changes the document, which a plugin must not, and refuses one word."""
    for word in (word for page in document.pages for word in page.words):
        if word.text == "three":
            raise LookupError("no such number")
        word.text = word.text.upper()
    return document.text.encode()


@hookimpl
def ocrfuse_formats():
    return [
        Format("loud", ".loud", shouted),
        Format("loud-book", ".book", shouted, per_document=True),
        Format("not-bytes", ".txt", str),
        Format("layout", ".stolen", shouted),
    ]
