"""The sheet with its margins, head and foot, and the columns on it."""

from collections.abc import Callable, Sequence

from corpora.generator.browser import blocks, pictures, tables
from corpora.generator.browser.design import Design
from corpora.generator.browser.markup import (
    BOLD,
    CENTRE,
    ITALIC,
    LEFT,
    RIGHT,
    block,
    div,
    frame,
    margin,
    row,
    stack,
)


def type_area(d: Design, least: float = 0.04, most: float = 0.14) -> tuple[float, float]:
    side = min(d.width, d.height)
    return d.width - 2 * side * d.rng.uniform(least, most), d.height - 2 * side * d.rng.uniform(
        least, most * 0.8
    )


def sheet(
    d: Design, width: float, height: float, parts: Sequence[str], head: str = "", foot: str = ""
) -> str:
    """`width` and `height` are those of the type area."""
    left, top = (d.width - width) * d.rng.uniform(0.4, 0.6), (d.height - height) * d.rng.uniform(0.35, 0.6)
    area = f"position:absolute;left:{left:.2f}em;top:{top:.2f}em;width:{width:.2f}em;height:{height:.2f}em;"
    content = stack([margin("head", head), stack(parts), margin("foot", foot)], area, "")
    return div(
        content, f"position:relative;flex:none;width:{d.width:.2f}em;height:{d.height:.2f}em;", "sheet"
    )


def three_places(parts: Sequence[str], css: str = "") -> str:
    """Left, middle and right on one line."""
    places = zip(parts, (LEFT + "flex:1 1 0;", CENTRE, RIGHT + "flex:1 1 0;"), strict=True)
    return row(
        (div(part, f"{place}min-width:auto;") for part, place in places),
        f"white-space:nowrap;gap:1.5em;align-items:baseline;{css}",
    )


def furniture(d: Design, width: float, heads: float = 0.7, feet: float = 0.35) -> tuple[str, str]:
    """A head and a foot, either of which may be empty."""
    number = str(d.rng.randint(1, d.pick(12, 99, 600)))
    worded = f"{d.write.term('page')} {number}"
    number = d.pick(
        number,
        number,
        number,
        number,
        f"— {number} —" if d.old else worded,
        f"( {number} )" if d.old else f"- {number} -",
    )
    capitals = d.family != "fraktur" and d.chance(0.65 if d.old else 0.25)
    look = f"font-size:{d.pick(d.small, d.small, 1):.2f}em;line-height:1.2;{d.pick('', d.display)}"
    numbered = d.pick(
        "head", "head", "head", "head" if d.old else "foot", "foot", "foot" * (not d.old) or "head", ""
    )
    result = []
    for side, role, chance in (("head", "running-title", heads), ("foot", "footer", feet)):
        places, free = ["", "", ""], d.rng.sample(range(3), 3)
        if numbered == side:
            places[free.pop()] = block("page-number", number, d.pick("", "", BOLD))
        count = d.pick(1, 1, 1 if d.old else 2) * d.chance(chance)
        if d.old and 1 in free:
            free.sort(key=lambda place: place == 1)
        for _ in range(count):
            text = d.write.within(width * d.rng.uniform(0.35, 1.1) / count)
            if not d.old:
                text = d.pick(
                    text,
                    text,
                    text,
                    d.write.date(),
                    f"© {d.write.digits('201' + '9')} {d.write.surname()}" if side == "foot" else text,
                    d.write.digits(f"{d.write.surname()} 19 (1999) 19–99"),
                )
            places[free.pop()] = block(role, text.upper() if capitals else text, d.pick("", "", ITALIC))
        if numbered == side and count == 1 and not places[1] and d.chance(0.4):
            close = row([places[0], places[2]], f"gap:{d.rng.uniform(1, 3):.1f}em;")
            places = d.pick([close, "", ""], ["", "", row([close], "justify-content:end;")])
        edge = "bottom" if side == "head" else "top"
        space = d.rng.uniform(0.4, 1.4) if d.old else d.rng.uniform(0.8, 3)
        css = (
            f"{look}margin-{edge}:{space:.2f}em;"
            + f"border-{edge}:{d.rule};padding-{edge}:.3em;" * d.chance(0.3)
        )
        result.append(three_places(places, css) if any(places) else "")
    return result[0], result[1]


def column_width(d: Design, width: float, count: int) -> float:
    return (width - d.gutter * (count - 1)) / count


def beside(d: Design, parts: Sequence[str], widths: Sequence[float], classes: str = "fill") -> str:
    """Side by side, with the page's gutter and rule."""
    line = div("", f"border-left:{d.rule};height:100%;margin-left:{d.gutter / 2 - 0.04:.2f}em") * d.ruled
    gutter = div(line, f"flex:none;width:{d.gutter:.2f}em;")
    columns = (stack([part], f"flex:{width:.3f} 1 0;", "") for part, width in zip(parts, widths, strict=True))
    return row([gutter.join(columns)], "", classes)


def columns(d: Design, width: float, count: int, notes: float = 0) -> str:
    """Equal frames, each with footnotes at the chance of `notes`."""
    each = column_width(d, width, count)
    return beside(
        d,
        [frame() + (blocks.footnotes(d, each) if d.chance(notes) else "") for _ in range(count)],
        [1] * count,
    )


def columns_around(d: Design, width: float, count: int, make: Callable[[float], str]) -> str:
    """Equal frames, some of which give way to something that is made for the width that it spans."""
    across = d.rng.randint(1 if count < 3 else 2, max(1, count - 1))
    before, each = d.rng.randint(0, count - across), column_width(d, width, count)
    spanned = each * across + d.gutter * (across - 1)
    parts = [div(make(spanned)), columns(d, spanned, across)]
    after = count - before - across
    middle = "".join(parts[:: d.pick(1, 1, -1)])
    return beside(
        d, [frame()] * before + [middle] + [frame()] * after, [each] * before + [spanned] + [each] * after
    )


def running_text(d: Design, width: float, height: float, **weights: float) -> list[str]:
    """More than enough for frames of this width and total height. `weights` are relative to a paragraph's."""
    tall = min(height, d.height)
    makers: dict[str, Callable[[], list[str]]] = {
        "paragraph": lambda: [],
        "heading": lambda: [
            blocks.heading(d, level) for level in d.pick((2,), (2,), (2,), (3,), (3,), (2, 3))
        ],
        "items": lambda: blocks.items(d),
        "formula": lambda: [blocks.formula(d, width)],
        "listing": lambda: [blocks.listing(d, width)],
        "quotation": lambda: [blocks.quotation(d)],
        "verse": lambda: blocks.verse(d, width, d.pick(1, 2)),
        "table": lambda: [tables.captioned_table(d, width, tall * d.rng.uniform(0.1, 0.4))],
        "figure": lambda: [pictures.figure(d, width, min(tall * 0.3, width * d.rng.uniform(0.4, 0.9)))],
        "photograph": lambda: [
            pictures.figure(d, width, min(tall * 0.35, width * d.rng.uniform(0.5, 1.2)), 0, False)
        ],
        "inset": lambda: [pictures.inset(d, width), blocks.paragraph(d, width * 30)] * (width > 19),
        "pull_quote": lambda: [blocks.pull_quote(d)],
        "side_box": lambda: [blocks.side_box(d, width)],
        "run_in": lambda: [
            blocks.paragraph(
                d, opening=d.pick("<b>{}.</b> ", "<b>{}.</b> ", "<i>{}.</i> — ").format(d.write.phrase())
            )
        ],
        "brief": lambda: [
            blocks.ornament(d) * d.chance(0.6),
            blocks.heading(d, d.pick(2, 3, 3), d.write.title(1, 3) + "." * d.old),
        ],
        "dialogue": lambda: [
            blocks.paragraph(d, d.rng.uniform(12, 130), opening="— ") for _ in range(d.rng.randint(2, 6))
        ],
    }
    # Each page favours some kinds and lacks others.
    odds = {name: weight * d.pick(0, 0.5, 1, 1, 2) for name, weight in weights.items()} | {"paragraph": 1}
    result: list[str] = []
    wanted = d.characters(width, height) * 1.25
    while wanted > 0:
        result += makers[d.rng.choices(list(odds), list(odds.values()))[0]]()
        result.append(blocks.paragraph(d))
        wanted -= len(result[-1]) - 100  # without its markup
    return result
