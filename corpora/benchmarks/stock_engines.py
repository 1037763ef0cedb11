"""Tesseract as its own documentation runs it, on one thread."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

from ocrfuse.model.languages import three_letters

# From a scan and its language to its text.
Reader = Callable[[Path, str], str]


def tesseract() -> Reader:
    def read(scan: Path, language: str) -> str:
        command = [
            "tesseract",
            str(scan),
            "-",
            "-l",
            "frk" if language == "de-Latf" else three_letters(language),
        ]
        environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    return read
