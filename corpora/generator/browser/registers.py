"""Rolls, directories and timetables: pages of tables whose cells are mostly words, and set close."""

import random

from corpora.generator.browser import blocks, tables
from corpora.generator.browser.design import Design
from corpora.generator.browser.markup import CENTRE, LEFT, RIGHT, div, frame, story
from corpora.generator.browser.sheet import furniture, sheet, type_area


def _roll(d: Design, width: float, count: int) -> str:
    write, common = d.write, [d.write.phrase(1, 1) + "." * d.old for _ in range(3)]
    kinds = {
        "name": (9, lambda: d.pick(write.name(), f"{write.surname()}, {write.surname()}")),
        "word": (6, lambda: d.pick(*common, common[0], common[0])),
        "date": (10, write.date),
        "place": (7, write.surname),
        "figure": (4, lambda: write.digits("199")),
        "remark": (16, lambda: d.pick(write.phrase(1, 5) + ".", write.phrase(4, 12) + ".")),
    }
    chosen = [d.pick("name", "name", "name", "place", "figure", "date")]
    while len(chosen) < 7 and sum(kinds[kind][0] + 1.5 for kind in chosen) < width * 0.6:
        chosen.append(d.pick("word", "date", "date", "place", "figure", "name"))
    chosen += ["remark"] * d.chance(0.6)
    gaps = [0.0, *(d.pick(0.3, 0.7) if kind == "remark" else d.pick(0, 0, 0.3) for kind in chosen[1:])]
    head = [(write.phrase(1, d.pick(1, 1, 4)).upper(), 1, 1) for _ in chosen]
    body = [
        [("" if d.chance(gap) else kinds[kind][1](), 1, 1) for kind, gap in zip(chosen, gaps, strict=True)]
        for _ in range(count)
    ]
    aligns = [
        RIGHT if kind == "figure" else LEFT + "white-space:nowrap;" * (kind != "remark") for kind in chosen
    ]
    aligns = [f"padding:0 {d.rng.uniform(0.2, 0.6):.2f}em;{align}" for align in aligns]
    heads, rules = int(d.chance(0.85)), d.pick("columns", "columns", "columns", "head", "none", "all")
    css = f"width:100%;margin-bottom:1em;line-height:{d.leading:.2f};"
    return div(tables.grid(d, [head] * heads + body, aligns, heads, css, rules))


def register(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "old old old serif serif sans typewriter", (62, 90), 0.15)
    width, height = type_area(d, 0.05, 0.13)
    parts, count = [], d.pick(1, 2, 2, 3)
    for _ in range(count):
        parts += [blocks.heading(d, 2, css=CENTRE)] * d.chance(0.7) + [blocks.paragraph(d, 120)] * d.chance(
            0.25
        )
        parts.append(_roll(d, width, max(2, int(height / count / 2 * rng.uniform(0.3, 1)))))
    return d, sheet(d, width, height, [story(parts, frame(), closed=True)], *furniture(d, width))
