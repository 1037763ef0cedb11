"""Tesseract as its own documentation runs it: on the whole page, with default settings and one thread."""

import os
import subprocess
from pathlib import Path

from ocrfuse.files.atomic import write_atomically
from ocrfuse.model.languages import special_code, three_letters

_MODELS = {"de-Latf": "frk", "zh-Hans": "chi_sim", "zh-Hant": "chi_tra"}


def read_with_stock(scan: Path, language: str, text: Path) -> None:
    command = ["tesseract", str(scan), "-", "-l", special_code(language, _MODELS) or three_letters(language)]
    done = subprocess.run(command, env=os.environ | {"OMP_THREAD_LIMIT": "1"}, capture_output=True)
    if done.returncode:
        raise SystemExit(f"{scan}: tesseract failed: {done.stderr.decode(errors='replace').strip()}")
    write_atomically(text, done.stdout)


def tesseract_version() -> str:
    return subprocess.run(["tesseract", "--version"], capture_output=True, text=True).stdout.split()[1]
