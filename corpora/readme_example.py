"""Renews the README's example from a real run: python -m corpora.readme_example

The English sample text is printed with heavy wear, one page after another, until a run with the default
settings has a line that every engine misreads and the vote gets right.
"""

import random
import re
import tempfile
from difflib import SequenceMatcher
from pathlib import Path

from PIL import Image

import ocrfuse
from corpora.generator.faces import Face
from corpora.generator.lines import Edition
from corpora.generator.pages import SAMPLES, set_page
from corpora.generator.typeset import LineStyle
from ocrfuse.model import Box, Page

ROOT = Path(__file__).parents[1]
PICTURE = "docs/example.png"
ENGINES = {"tesseract": "Tesseract", "rapidocr": "RapidOCR", "crnn": "ocrfuse's print model"}
FACE, WEAR, MOST_PAGES = "texgyreschola-regular.otf", 1.3, 40
MOST_WRONG = 3  # words in an engine's reading; a ruined one shows less
_EXAMPLE = re.compile(r"(<!-- make example -->\n).*(<!-- end -->)", re.DOTALL)


def text_in(page: Page, box: Box) -> str:
    return " ".join(
        line.text
        for line in page.lines
        if line.box and box.top < line.box.top + line.box.height / 2 < box.bottom
    )


def marked(reading: str, truth: str) -> tuple[str, int]:
    """The reading as Markdown with its wrong words in bold, and their number."""
    words = reading.split()
    runs = SequenceMatcher(None, words, truth.split()).get_matching_blocks()
    right = {at for start, _, length in runs for at in range(start, start + length)}
    plain = [re.sub(r"[\\`*_<>\[\]|&~]", r"\\\g<0>", word) for word in words]
    return " ".join(w if at in right else f"**{w}**" for at, w in enumerate(plain)), len(words) - len(right)


def table_of(truth: str, voted: str, readings: dict[str, str]) -> str | None:
    """None unless every engine is wrong and the vote is right."""
    rows = {name: marked(reading, truth) for name, reading in readings.items()}
    if voted != truth or not all(0 < wrong <= MOST_WRONG for _, wrong in rows.values()):
        return None
    lines = [f"| {name} | {text} |\n" for name, (text, _) in rows.items()]
    return "".join(
        ["| Read by | Text, with the errors in bold |\n|---|---|\n", *lines, f"| **The vote** | {voted} |\n"]
    )


def example_on_page(seed: int, folder: Path) -> tuple[Image.Image, str] | None:
    texts = (SAMPLES / "en/page.gt.txt").read_text(encoding="utf-8").splitlines()
    style = LineStyle(Face(FACE), space=0.33, wobble=0.5, uneven_ink=0.3)
    pixels, truth = set_page(random.Random(seed), texts, Edition("en", style, WEAR))
    (scan := Image.fromarray(pixels)).save(folder / "page.png")
    ocrfuse.run(folder / "page.png", output=folder, keep_engines=True, jobs=1)
    voted = ocrfuse.read(folder / "page.alto.xml").pages[0]
    read = {
        name: ocrfuse.read(folder / f"engines/{key}/page.alto.xml").pages[0] for key, name in ENGINES.items()
    }
    for line in truth.lines:
        box = line.box
        assert box
        readings = {name: text_in(page, box) for name, page in read.items()}
        if table := table_of(line.text, text_in(voted, box), readings):
            return scan.crop((box.left, box.top, box.right, box.bottom)), table
    return None


def main() -> None:
    for seed in range(MOST_PAGES):
        with tempfile.TemporaryDirectory() as folder:
            example = example_on_page(seed, Path(folder))
        print(f"page {seed + 1}: {'found' if example else 'no such line'}", flush=True)
        if example:
            break
    else:
        raise SystemExit("No page had such a line. Change WEAR.")
    picture, table = example
    picture.save(ROOT / PICTURE, optimize=True)
    readme, text = ROOT / "README.md", f"\n![A line of worn print]({PICTURE})\n\n{table}\n"
    renewed = _EXAMPLE.sub(lambda found: found[1] + text + found[2], readme.read_text(encoding="utf-8"))
    readme.write_text(renewed, encoding="utf-8")
    print(table)


if __name__ == "__main__":
    main()
