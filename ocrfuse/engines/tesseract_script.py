"""Tesseract's orientation and script detection (OSD), which goes by the shapes of letters."""

import re
import subprocess
import tempfile
from collections.abc import Sequence

import numpy as np
from PIL import Image

from ocrfuse.model.pixels import Pixels

MARGIN = 20  # pixels; it ignores ink that touches the edge
LETTERS = 10  # that it needs in an image
# On its own scale, from 0 up. Worn Latin type is taken for other scripts, but seldom so surely.
SURE = 3.0
_NAMES = "Arabic Bengali Cyrillic Devanagari Greek Han Hangul Hebrew Hiragana Katakana Latin Tamil Thai"
_OWN_CODES = {"Fraktur": "Latf", "Japanese": "Hira", "Korean": "Hang"}  # Unicode has no such scripts
_ANSWER = re.compile(r"^Script: (\w+)\nScript confidence: (\S+)", re.MULTILINE)


def detect_scripts(images: Sequence[Pixels], arguments: Sequence[str]) -> list[str | None]:
    """One process serves all the images, but it stops at any that holds too few letters."""
    from fontTools.unicodedata import script_code

    codes = {name: script_code(name) for name in _NAMES.split()} | _OWN_CODES
    found: list[str | None] = []
    with tempfile.TemporaryDirectory(prefix="ocrfuse-") as folder:
        while waiting := images[len(found) :]:
            first, *others = (Image.fromarray(np.pad(i, MARGIN, constant_values=255)) for i in waiting)
            first.save(path := f"{folder}/text.tif", save_all=True, append_images=others)
            options = ["--psm", "0", "--dpi", "300", "-c", f"min_characters_to_try={LETTERS}"]
            command = ["tesseract", path, "-", *arguments, *options]
            answers = _ANSWER.findall(subprocess.run(command, capture_output=True, text=True).stdout)
            found += [codes.get(name) if float(confidence) >= SURE else None for name, confidence in answers]
            found += [None] * (len(answers) < len(waiting))
    return found
