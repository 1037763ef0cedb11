"""A seed's page and its truth."""

import random
from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.typing import NDArray

from corpora.generator.browser import books, office, periodicals, pictorial, registers
from corpora.generator.browser.chromium import Browser
from corpora.generator.browser.design import Design
from corpora.generator.browser.markup import div
from corpora.generator.browser.truth import Json, is_sound, ordered_blocks

# Each kind's share of the pages, in per cent.
KINDS: dict[str, tuple[int, Callable[[random.Random], tuple[Design, str]]]] = {
    "paper": (13, periodicals.paper),
    "report": (14, periodicals.report),
    "magazine": (11, periodicals.magazine),
    "newspaper": (7, periodicals.newspaper),
    "dense-newspaper": (6, partial(periodicals.newspaper, dense=True)),
    "book": (12, books.book),
    "title-page": (1, books.title_page),
    "play": (3, books.play),
    "contents": (4, books.contents),
    "entries": (4, books.entries),
    "slide": (4, office.slide),
    "letter": (6, office.letter),
    "form": (4, office.form),
    "invoice": (2, office.invoice),
    "receipt": (5, office.receipt),
    "transcript": (3, office.transcript),
    "card": (1, office.card),
    # Drawn only when they are asked for.
    "feature": (0, pictorial.feature),
    "comic": (0, pictorial.comic),
    "register": (0, registers.register),
}
_ATTEMPTS = 30


def draw(browser: Browser, seed: int, kind: str = "") -> tuple[NDArray[Any], Json]:
    """The clean page. A design in which something collides or leaves the sheet is drawn anew."""
    rng = random.Random(seed)
    kind = kind or rng.choices(list(KINDS), [share for share, _ in KINDS.values()])[0]
    for _ in range(_ATTEMPTS):
        design, html = KINDS[kind][1](rng)
        width, height = int(design.width * design.size), int(design.height * design.size)
        blocks = ordered_blocks(browser.measure(div(html, design.css()), width, height))
        if is_sound(blocks, width, height):
            truth = {
                "kind": kind,
                "language": design.language,
                "width": width,
                "height": height,
                "blocks": blocks,
            }
            return browser.image(), truth
    raise RuntimeError(f"seed {seed} gave no sound {kind} in {_ATTEMPTS} attempts")
