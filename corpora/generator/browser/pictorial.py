"""Pages on which text lies over pictures: comics, and magazine features with their boxes and logos."""

import random

from corpora.generator.browser import blocks, pictures
from corpora.generator.browser.design import Design
from corpora.generator.browser.markup import BOLD, CENTRE, LEFT, block, div, frame, lines, margin, row, story
from corpora.generator.browser.sheet import (
    beside,
    column_width,
    columns,
    columns_around,
    furniture,
    running_text,
    sheet,
    type_area,
)


def _over_picture(d: Design, width: float, height: float, content: str) -> str:
    """The picture is no block, since the truth allows no text on one."""
    picture = pictures.photograph(d, width, height).replace('data-role="illustration"', "")
    return div(picture + content, f"position:relative;flex:none;width:{width:.2f}em;")


def _balloons(d: Design, width: float, height: float, capitals: bool) -> str:
    """From the left, each no higher than the one before."""
    count, top, result = min(d.pick(0, 1, 1, 2, 2, 3), int(width / 9)), d.rng.uniform(0.2, 1.5), ""
    for index in range(count):
        room = width / count
        own = d.rng.uniform(8, min(room, 16))
        text = d.write.phrase(1, max(2, min(16, int(own * height / 22)))) + d.pick(".", "!", "?", "...", "?!")
        place = f"left:{index * room + d.rng.uniform(0, room - own):.2f}em;top:{top:.2f}em;width:{own:.2f}em;"
        shape = f"border:1.5px solid;border-radius:{d.pick(0, 2, 3)}em;padding:.5em .8em;background:#fff;"
        result += block(
            "paragraph", text.upper() if capitals else text, f"position:absolute;{CENTRE}{place}{shape}"
        )
        top = min(top + d.pick(0, 0, d.rng.uniform(0, height / 3)), height / 2)
    return result


def comic(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "sans sans condensed", (62, 100))
    d.write.hyphenation, d.leading = 0, rng.uniform(1, 1.2)
    width, height = type_area(d, 0.04, 0.1)
    gap, capitals, rows = rng.uniform(0.4, 1.3), d.chance(0.75), []
    tall = [rng.uniform(1, 1.5) for _ in range(d.pick(3, 3, 4))]
    for share in tall:
        wide, own = (
            [rng.uniform(1, 2) for _ in range(d.pick(1, 2, 2, 3, 3))],
            (height - 4) * share / sum(tall) - gap,
        )
        sizes = [(width - gap * (len(wide) - 1)) * part / sum(wide) for part in wide]
        panels = (_over_picture(d, size, own, _balloons(d, size, own, capitals)) for size in sizes)
        rows.append(
            row((div(panel, "outline:2px solid;") for panel in panels), f"gap:{gap}em;margin-bottom:{gap}em;")
        )
    return d, sheet(d, width, height, rows, *furniture(d, width, 0, 0))


def _aside(d: Design, width: float, height: float) -> str:
    """A box or a picture with its caption on it. It is read once the story is finished."""
    if d.chance(0.5):
        look = d.pick("background:#222;color:#fff;", "background:#fff;", f"background:{d.tint};")
        text = f"<b>{d.write.phrase()}</b> {d.write.prose(d.rng.uniform(40, 200))}"
        place = f"position:absolute;{d.pick('top', 'bottom', 'bottom')}:.6em;{d.pick('left', 'right')}:.6em;"
        css = (
            f"{place}{look}{LEFT}{d.display}width:{min(width - 1.2, 18):.1f}em;padding:.5em;font-size:.88em;"
        )
        return margin(
            "aside", div(_over_picture(d, width, height, block("caption", text, css)), "margin:.7em 0;")
        )
    text = blocks.heading(d, 2, d.write.title(), "margin-top:0;") + blocks.paragraph(
        d, width * d.rng.uniform(4, 9)
    )
    picture = pictures.photograph(d, width * 0.3, min(height, 9)) * (width > 24 and d.chance(0.6))
    return margin(
        "aside", row([picture, div(text, "flex:1;")], f"{blocks.box_style(d)}gap:1em;margin:.9em 0;")
    )


def _logo(d: Design) -> str:
    name = block("label", d.write.within(10), f"{BOLD}font-size:{d.rng.uniform(1, 2):.2f}em;line-height:1.1;")
    mark = pictures.photograph(d, 2.5, 2.5) * d.chance(0.7)
    return row(
        [mark, div(name + block("label", d.write.within(16)) * d.chance(0.5))], "gap:.5em;margin-bottom:.8em;"
    )


def feature(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "serif serif sans sans condensed", (60, 92), 0.2)
    width, height = type_area(d, 0.03, 0.09)
    count, d.numbered = max(2, round(width / rng.uniform(14, 24))), False
    each = column_width(d, width, count)
    mix = {"brief": 0.2, "items": 0.1, "run_in": 0.1}
    title = blocks.heading(
        d, 1, d.write.title(2, 7), f"font-size:{rng.uniform(1.8, 4):.2f}em;margin:0 0 .3em;"
    )
    lead = lines([d.write.prose(rng.uniform(60, 200))], f"{d.display}font-size:1.25em;margin-bottom:1em;")
    start = [title, lead * d.chance(0.6)] * d.chance(0.65)
    if count > 2 and d.chance(
        0.5
    ):  # a picture runs down part of the last column, and the title stops short of it
        across = width - each - d.gutter
        left = "".join(start) + columns(d, across, count - 1) + _aside(d, across, height / 5) * d.chance(0.6)
        right = [_aside(d, each, height * rng.uniform(0.3, 0.65)), frame()][:: d.pick(1, 1, -1)]
        frames, start = beside(d, [left, "".join(right)], [across, each]), []
    else:
        frames = columns_around(
            d, width, count, lambda across: _aside(d, across, height * rng.uniform(0.2, 0.4))
        )
    text = [blocks.opening_paragraph(d, 0.4), *running_text(d, each, height * count, **mix)]
    head, foot = furniture(d, width, 0.6, 0.7)
    foot += block("footer", f"{d.write.site()} {d.write.phrase(2, 9)}", f"{LEFT}font-size:.8em;") * d.chance(
        0.3
    )
    return d, sheet(d, width, height, [_logo(d) * d.chance(0.4), *start, story(text, frames)], head, foot)
