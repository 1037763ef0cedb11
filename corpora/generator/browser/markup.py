"""The parts of every page. Lengths are in ems. `page.js` gives the classes their meaning."""

from collections.abc import Iterable

CENTRE, LEFT, RIGHT = "text-align:center;", "text-align:left;", "text-align:right;"
BOLD, ITALIC = "font-weight:700;", "font-style:italic;"


def div(content: str = "", css: str = "", classes: str = "") -> str:
    return f'<div class="{classes}" style="{css}">{content}</div>'


def span(content: str, css: str = "", classes: str = "") -> str:
    return f'<span class="{classes}" style="{css}">{content}</span>'


def block(role: str, content: str, css: str = "", classes: str = "", level: int = 0) -> str:
    """In a story, `text` may break between frames, `keep` stays with what follows and `float` may wait."""
    data = f'data-role="{role}"' + (f' data-level="{level}"' if level else "")
    return f'<div {data} class="{classes}" style="{css}">{content}</div>'


def lines(texts: Iterable[str], css: str = "", role: str = "paragraph", classes: str = "") -> str:
    return block(role, "<br> ".join(texts), LEFT + css, classes)


def row(parts: Iterable[str], css: str = "", classes: str = "") -> str:
    return div("".join(parts), css, f"row {classes}")


def stack(parts: Iterable[str], css: str = "", classes: str = "fill") -> str:
    return div("".join(parts), css, f"stack {classes}")


def spaced(*parts: str, css: str = "") -> str:
    """One line of a block, whose parts may stand far apart."""
    return div(" ".join(part if part.startswith("<span") else span(part) for part in parts), css, "spaced")


def leader(dots: str = "") -> str:
    """Takes up the rest of a spaced line."""
    return f'<span class="leader" data-dots="{dots * 250}"></span>'


def frame(css: str = "") -> str:
    return div("", css, "frame fill")


def story(blocks: Iterable[str], frames: str, css: str = "", *, closed: bool = False) -> str:
    """Blocks that run through frames until those are full. A closed story then ends with a full stop."""
    return stack([f"<template>{''.join(blocks)}</template>", frames], css, "fill story" + " closed" * closed)


def margin(side: str, content: str) -> str:
    """The `head` or `foot` of a sheet, or an `aside`, which is read after its body."""
    return f'<div data-margin="{side}">{content}</div>'
