"""Scientific papers, reports, magazines and newspapers."""

import random

from corpora.generator.browser import blocks, pictures, tables
from corpora.generator.browser.design import Design
from corpora.generator.browser.markup import (
    BOLD,
    CENTRE,
    ITALIC,
    LEFT,
    block,
    div,
    frame,
    lines,
    row,
    stack,
    story,
)
from corpora.generator.browser.sheet import (
    beside,
    column_width,
    columns,
    columns_around,
    furniture,
    running_text,
    sheet,
    three_places,
    type_area,
)


def _start(d: Design) -> list[str]:
    return d.pick([blocks.carried_over(d)], [blocks.carried_over(d)], [blocks.heading(d, 2)], [])


def _float(d: Design, width: float, height: float) -> str:
    return (tables.captioned_table if d.chance(0.45) else pictures.figure)(d, width, height)


def _front_matter(d: Design, count: int) -> tuple[list[str], list[str]]:
    """What spans the columns of a paper's first page, and what begins the first."""
    write, align = d.write, d.pick(CENTRE, CENTRE, LEFT)
    parts = [
        blocks.heading(
            d, 1, write.title(5, 15), f"{align}font-size:{d.rng.uniform(1.4, 2.3):.2f}em;margin:.6em 0;"
        )
    ]
    if d.chance(0.55):
        for _ in range(d.pick(1, 1, 2)):
            authors = [
                lines(
                    [
                        f'<span style="font-size:1.15em">{write.name()}</span>',
                        write.title(2, 3),
                        *write.address()[1:2],
                        write.site(),
                    ],
                    CENTRE,
                )
                for _ in range(d.pick(2, 3, 3))
            ]
            parts.append(row(authors, "justify-content:space-around;gap:1.5em;margin-bottom:1.2em;"))
    else:
        names = ", ".join(
            f"{write.name()}<sup>{d.rng.randint(1, 3)}</sup>" for _ in range(d.rng.randint(1, 8))
        )
        places = [
            f"<sup>{index + 1}</sup> {write.title(3, 8)}, {write.surname()}"
            for index in range(d.rng.randint(1, 3))
        ]
        parts += [
            lines([names], align + "font-size:1.1em;"),
            lines(places, f"{align}{d.pick(ITALIC, '')}font-size:.88em;margin:.6em 0 1.4em;"),
        ]
    abstract = [
        blocks.heading(d, 2, write.term("abstract")),
        blocks.paragraph(
            d, d.rng.uniform(400, 1100), "text-indent:0;" + d.pick("", "", ITALIC, BOLD + "font-size:.9em;")
        ),
    ]
    keywords = lines(
        [f"<b>{write.term('keywords')}</b> " + ", ".join(write.phrase() for _ in range(4))], "margin:.6em 0;"
    )
    if count > 1 and d.chance(0.5):
        return parts, [*abstract, keywords, blocks.heading(d, 2)]
    if d.chance(0.25):
        parts.append(
            row(
                [div(keywords, "flex:1"), div("".join(abstract), "flex:2.5")],
                f"gap:2em;border-block:{d.rule};margin-bottom:1.5em;",
            )
        )
    else:
        parts.append(
            div("".join(abstract) + keywords * d.chance(0.6), f"margin:0 {d.pick(0, 3, 5)}em 1.3em;")
        )
    return parts, [blocks.heading(d, 2)]


def paper(rng: random.Random) -> tuple[Design, str]:
    count = rng.choice([1, 1, 2, 2, 2, 2, 2, 3])
    d = Design(rng, "serif serif serif serif sans", (58, 76) if count == 1 else (72, 96))
    d.write.marks, d.ruled, d.numbered = 0.2, False, d.chance(0.7)
    width, height = type_area(d, 0.06, 0.17 if count == 1 else 0.11)
    each, first = column_width(d, width, count), d.chance(0.3)
    above, start = _front_matter(d, count) if first else ([], _start(d))
    text = start + running_text(
        d,
        each,
        height * count,
        heading=0.4,
        formula=0.35,
        figure=0.13,
        table=0.1,
        items=0.08,
        listing=0.04,
        run_in=0.12,
    )
    if not first and d.chance(0.18):
        text[rng.randint(0, min(8, len(text))) :] = [
            blocks.heading(d, 2, d.write.term("references")),
            *blocks.references(d, rng.randint(8, 45)),
        ]
    frames, below = columns(d, width, count, 0.4 if first else 0.15), []
    if not first and count > 1 and d.chance(0.5):
        spanning = _float(d, width, height * rng.uniform(0.12, 0.35))
        match d.pick("top", "top", "top", "bottom", "middle", "part"):
            case "top":
                above = [spanning]
            case "bottom":
                frames, below = columns(d, width, count), [spanning]
            case "middle":
                frames = columns(d, width, count) + spanning + frames
            case _:
                frames = columns_around(d, width, count, lambda across: _float(d, across, height * 0.25))
    return d, sheet(d, width, height, [*above, story(text, frames), *below], *furniture(d, width))


def _sidebar(d: Design, width: float, height: float) -> str:
    text = [
        blocks.heading(d, d.pick(2, 3), d.write.title()),
        *running_text(d, width, height * d.pick(0.4, 1), brief=0.6, items=0.3, photograph=0.15),
    ]
    return story(
        text,
        frame(),
        LEFT + d.pick(blocks.box_style(d), blocks.box_style(d), d.display) + "font-size:.92em;",
        closed=True,
    )


def report(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "serif serif sans sans sans sans condensed old", (56, 88), 0.14)
    width, height = type_area(d)
    d.write.marks, d.paragraph_length = d.pick(0, 0.1), d.pick(180, 280, 420)
    mix = {
        "heading": 0.7,
        "items": 0.45,
        "table": 0.25,
        "figure": 0.2,
        "photograph": 0.04,
        "side_box": 0.06,
        "run_in": 0.1,
        "inset": 0.04,
    }
    parts = [blocks.heading(d, 1, css="margin-top:0;")] * d.chance(0.35)
    start = [] if parts else _start(d)
    match d.pick(
        "one",
        "one",
        "one",
        "columns",
        "columns",
        "unequal",
        "sidebar",
        "bands",
        "bands",
        "table",
        "side heads",
    ):
        case "one" | "columns" as layout:
            count = 1 if layout == "one" and width < 60 else d.pick(2, 2, 3 if width > 48 else 2)
            text = start + running_text(
                d, column_width(d, width, count), height * count * d.pick(0.4, 1, 1, 1), **mix
            )
            parts.append(story(text, columns(d, width, count, 0.25)))
        case "unequal":
            widths = [width * 0.38, width * 0.62][:: d.pick(1, -1)]
            parts.append(
                story(
                    start + running_text(d, width * 0.34, height * 3, **mix),
                    beside(d, [frame(), frame()], widths),
                )
            )
        case "sidebar":
            share, step = rng.uniform(0.25, 0.38), d.pick(1, 1, -1)
            main = story(
                start + running_text(d, width * (1 - share) - d.gutter, height, **mix), frame(), closed=True
            )
            parts.append(
                beside(
                    d,
                    [main, _sidebar(d, width * share - d.gutter, height)][::step],
                    [1 - share, share][::step],
                )
            )
        case "bands":  # prose beside a table or a chart
            count, d.gutter = d.pick(2, 2, 3) if height > 55 else d.pick(1, 2), max(d.gutter, 1.2)
            for _ in range(count):
                share, step = rng.uniform(0.4, 0.62), d.pick(1, 1, -1)
                prose = story(
                    running_text(d, width * (1 - share), height / count, items=0.3), frame(), closed=True
                )
                other = story(
                    [_float(d, (width - d.gutter) * share, height / count * size) for size in (0.55, 0.35)],
                    frame(),
                )
                parts += [
                    blocks.heading(d, 2) if d.chance(0.7) else div("", "height:1.5em"),
                    beside(d, [prose, other][::step], [1 - share, share][::step]),
                ]
        case "table":
            text = [
                tables.captioned_table(d, width, height * size) for size in (rng.uniform(0.45, 0.85), 0.3)
            ]
            parts.append(story(text + running_text(d, width, height / 3, table=1), frame(), closed=True))
        case _:
            side = width * rng.uniform(0.2, 0.3)
            rows = [
                row(
                    [
                        div(
                            blocks.heading(d, 2, css=LEFT + "margin-top:0;font-size:1.05em;"),
                            f"flex:none;width:{side:.1f}em;padding-right:1em",
                        ),
                        div(
                            blocks.paragraph(d, css="margin-top:0;")
                            + "".join(d.pick([], [blocks.paragraph(d)], blocks.items(d))),
                            "flex:1",
                        ),
                    ],
                    "margin-top:1.2em;",
                )
                for _ in range(10)
            ]
            parts.append(story(rows, frame()))
    return d, sheet(d, width, height, parts, *furniture(d, width, 0.55, 0.55))


def _advert(d: Design, width: float, height: float) -> str:
    write, parts = d.write, []
    for index in range(max(3, int(height / 2))):
        look = d.pick(d.font, d.font, d.face(d.pick("old", "condensed", "sans", "serif")))
        if index == 0 or d.chance(0.3):
            size = d.rng.uniform(1.2, max(1.3, min(3.5, width / 8, height / 4)))
            text = write.within(width / size * 1.1)
            text = text.upper() if "Blankenburg" not in look and d.chance(0.4) else text
            parts.append(
                block(
                    "advertisement",
                    text,
                    f"{look}{BOLD}{CENTRE}font-size:{size:.2f}em;line-height:1.15;margin:.15em 0;",
                )
            )
        elif height > 14 and d.chance(0.12):
            parts.append(pictures.photograph(d, width * 0.5, height * 0.3, "margin:.3em auto;"))
        else:
            text = d.pick(
                write.prose(width * d.rng.uniform(2, 7)),
                ", ".join(write.address()),
                f"{write.phrase()} {write.amount()}",
            )
            parts.append(block("advertisement", text, f"{d.pick(CENTRE, CENTRE, '')}margin:.25em 0;"))
    border = d.pick("2px solid", "4px solid", "6px double", "3px dotted", "1px solid")
    return story(parts, frame(), f"border:{border};padding:.5em;margin:.2em 0;")


def _adverts(d: Design, width: float, height: float, count: int) -> str:
    if count > 1 and (count > 2 or d.chance(0.5)):
        each, left = column_width(d, width, count), d.rng.randint(1, count - 1)
        widths = [n * (each + d.gutter) - d.gutter for n in (left, count - left)]
        return beside(
            d, [_adverts(d, w, height, n) for w, n in zip(widths, (left, count - left), strict=True)], widths
        )
    shares = [d.rng.uniform(1, 2) for _ in range(max(1, int(height / d.rng.uniform(11, 24))))]
    return stack(
        stack([_advert(d, width, height * share / sum(shares))], f"flex:{share:.2f} 1 0;") for share in shares
    )


def _article(d: Design, width: float, height: float, count: int, level: int, **mix: float) -> str:
    write, rng, each = d.write, d.rng, column_width(d, width, count)
    size = min(rng.uniform(1.15, 1.5 + 0.55 * count), height / 7) * (
        0.8 if d.old else 1.15 if level == 1 else 1
    )
    size = max(size, 1.1)
    title = write.within(min(75, width / size * 1.6 * rng.uniform(0.5, 1.9 if count > 1 else 2.6)))
    head = [
        blocks.heading(
            d,
            level,
            title + "." * (d.old and d.chance(0.6)),
            f"font-size:{size:.2f}em;line-height:1.1;margin:0 0 .3em;",
        )
    ]
    if height > 22 and d.chance(0.15):
        head.insert(0, lines([write.phrase(1, 3)], f"{d.display}{BOLD}{CENTRE * d.old}margin-bottom:.3em;"))
    if height > 24 and d.chance(0.45):
        look = (
            d.pick(BOLD, ITALIC, d.display)
            + f"font-size:{rng.uniform(1, 1.35):.2f}em;line-height:1.2;margin-bottom:.6em;"
        )
        head.append(lines([write.prose(min(240, width * rng.uniform(1.5, 4)))], look + CENTRE * d.old))
    frames = columns(d, width, count)
    if height > 32 and d.chance(0.08 if d.old else 0.6):
        tall = height * rng.uniform(0.2, 0.38)
        if count > 1 and d.chance(0.65):
            frames = columns_around(
                d, width, count, lambda across: pictures.figure(d, across, tall, 0.15, False)
            )
        else:
            head.insert(d.pick(0, len(head)), pictures.figure(d, width, tall, 0.1, False))
    text = [blocks.byline(d)] * d.chance(0.4) + [blocks.opening_paragraph(d, 0.04 if d.old else 0.3)]
    return stack(
        [*head, story(text + running_text(d, each, height * count, **mix), frames, closed=d.chance(0.85))]
    )


def _mosaic(
    d: Design, width: float, height: float, count: int, level: int, least: float, **mix: float
) -> str:
    """Articles in rectangles of whole columns, which are no lower than `least`."""
    rng = d.rng
    wide, tall = count > 1 and d.chance(0.18 * count), height > 2 * least and d.chance(height / least / 4)
    if tall and (not wide or d.chance(0.5)):
        upper = rng.uniform(least, height - least)
        rule = div(
            "",
            f"margin:{rng.uniform(0.4, 1):.2f}em 0;"
            + f"border-top:{d.rule};" * d.chance(0.75)
            + "height:.1em",
        )
        parts = [
            stack([_mosaic(d, width, h - 1, count, n, least, **mix)], f"flex:{h:.2f} 1 0;")
            for h, n in ((upper, level), (height - upper, 2))
        ]
        return stack([rule.join(parts)])
    if (wide and count > 2) or (wide and d.chance(0.4)):
        each, left = column_width(d, width, count), rng.randint(1, count - 1)
        counts = (left, count - left)
        widths = [n * (each + d.gutter) - d.gutter for n in counts]
        return beside(
            d,
            [
                _mosaic(d, w, height, n, level if n == max(counts) else 2, least, **mix)
                for w, n in zip(widths, counts, strict=True)
            ],
            widths,
        )
    if level > 1 and width * height < d.width * d.height / 4 and d.chance(0.14):
        return _adverts(d, width, height, count)
    if level > 1 and d.chance(0.15):
        return stack([_article(d, width - 2.4, height - 2, count, level, **mix)], blocks.box_style(d))
    return _article(d, width, height, count, level, **mix)


def magazine(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "serif serif serif sans sans condensed", (66, 94), 0.12)
    width, height = type_area(d, 0.04, 0.09)
    count, d.numbered, d.gutter = max(2, round(width / rng.uniform(14, 25))), False, rng.uniform(0.9, 2.2)
    d.paragraph_length, each = d.pick(200, 300, 450), column_width(d, width, count)
    mix = {
        "brief": 0.15,
        "pull_quote": 0.1,
        "photograph": 0.1,
        "inset": 0.12,
        "side_box": 0.06,
        "run_in": 0.08,
        "items": 0.03,
    }
    match d.pick("opening", "opening", "inner", "inner", "mosaic", "mosaic", "sidebar", "box below", "tiles"):
        case "opening":
            parts = [_article(d, width, height, count, 1, **mix)]
        case "inner":
            frames = columns_around(
                d,
                width,
                count,
                lambda across: d.pick(
                    pictures.figure(d, across, height * rng.uniform(0.2, 0.45), 0.2, False),
                    pictures.figure(d, across, height * 0.3, 0, False),
                    blocks.side_box(d, across),
                    blocks.pull_quote(d),
                ),
            )
            parts = [story([blocks.carried_over(d), *running_text(d, each, height * count, **mix)], frames)]
        case "mosaic":
            parts = [_mosaic(d, width, height, count, 1, 22, **mix)]
        case "sidebar":
            side, step = width * rng.uniform(0.22, 0.33), d.pick(1, 1, -1)
            main = _article(d, width - side - d.gutter, height, max(1, count - 1), 1, **mix)
            parts = [
                beside(
                    d, [main, _sidebar(d, side - 2, height)][::step], [width - side - d.gutter, side][::step]
                )
            ]
        case "box below":
            main = story(
                [blocks.carried_over(d), *running_text(d, each, height * count * 0.7, **mix)],
                columns(d, width, count),
                "flex:2 1 0;",
            )
            parts = [
                main,
                stack(
                    [_article(d, width - 2.4, height / 3 - 3, d.pick(count, max(1, count - 1)), 2)],
                    blocks.box_style(d) + "margin-top:1.2em;",
                ),
            ]
        case _:  # short pieces under their pictures, read row by row
            down = d.pick(2, 2, 3)
            parts = [blocks.heading(d, 1, d.write.title(2, 5), "margin-top:0;")]
            for _ in range(down):
                tiles = [
                    pictures.photograph(d, each, height / down * 0.35)
                    + blocks.heading(d, 3, d.write.title(1, 4))
                    + story(
                        [blocks.paragraph(d, each * rng.uniform(8, 25))],
                        frame(),
                        "margin-bottom:1.2em;",
                        closed=True,
                    )
                    for _ in range(count)
                ]
                parts.append(beside(d, tiles, [1] * count))
    return d, sheet(d, width, height, parts, *furniture(d, width, 0.55, 0.7))


def _masthead(d: Design, width: float) -> str:
    write = d.write
    face = d.face("fraktur") if d.chance(0.4) else d.display + BOLD
    name = block(
        "heading",
        write.within(d.rng.uniform(12, 26)),
        f"{face}{CENTRE}flex:1;font-size:{width / d.rng.uniform(11, 18):.2f}em;line-height:1.25;",
        "fit",
        1,
    )
    ears = [
        lines(
            [write.prose(d.rng.uniform(50, 170))] if d.chance(0.5) else [write.phrase(), *write.address()],
            f"{CENTRE}flex:none;font-size:.88em;width:{width * 0.18:.1f}em;",
        )
        for _ in range(2)
    ]
    title = row([ears[0], name, ears[1]] if d.chance(0.55) else [name], "gap:1.5em;align-items:center;")
    issue = [
        block("running-title", text)
        for text in d.rng.sample(
            [write.digits("No. 199"), write.date(), write.digits(f"{write.surname()} 19")], 3
        )
    ]
    motto = lines([write.phrase(3, 8)], CENTRE + "font-size:1.3em;margin-bottom:.3em;") * d.chance(0.4)
    dateline = three_places(
        issue, f"{d.pick(BOLD, '')}border-block:{d.rule};padding:.25em 0;margin-bottom:.7em;"
    )
    return (
        title + motto + dateline
        if d.chance(0.6)
        else dateline + title + motto + div("", "border-top:5px double;margin:.3em 0 .7em")
    )


def newspaper(rng: random.Random, dense: bool = False) -> tuple[Design, str]:
    d = Design(
        rng,
        "old old old fraktur fraktur" if dense else "serif serif serif old old fraktur sans",
        (105, 145) if dense else (70, 100),
    )
    width, height = type_area(d, 0.025, 0.06)
    count = max(3, min(7, round(width / (rng.uniform(14, 25) if dense else rng.uniform(11.5, 17)))))
    d.numbered, d.justified, d.indent, d.spacing = False, d.old or d.chance(0.8), rng.uniform(0.8, 1.8), 0
    d.leading, d.ruled = rng.uniform(1.02, 1.22), d.chance(0.8 if d.old else 0.35)
    d.gutter = rng.uniform(0.55, 1.3) if d.ruled else rng.uniform(0.75, 1.6)
    d.write.hyphenation, d.paragraph_length = (
        rng.uniform(0.6, 1),
        d.pick(300, 500, 900) if d.old else d.pick(160, 260),
    )
    each, front = column_width(d, width, count), d.chance(0.55)
    parts = [_masthead(d, width)] if front else []
    height_left = height - (13 if front else 3)
    foot = d.pick("serial", "serial", "serial", "adverts", "", "") if d.old else d.pick("adverts", "", "")
    lower = height_left * rng.uniform(0.2, 0.65 if foot == "adverts" else 0.38) * bool(foot)
    upper = height_left - lower
    if d.old and d.chance(0.7):
        text = [
            blocks.heading(d, 2) if front else blocks.carried_over(d),
            *running_text(d, each, upper * count, brief=0.45, run_in=0.5, table=0.02, items=0.02),
        ]
        frames = (
            columns(d, width, count)
            if d.chance(0.75)
            else columns_around(
                d,
                width,
                count,
                lambda across: d.pick(
                    blocks.side_box(d, across),
                    pictures.figure(d, across, upper * 0.25, 0, False),
                    tables.captioned_table(d, across, upper * 0.2),
                ),
            )
        )
        parts.append(story(text, frames, f"flex:{upper:.1f} 1 0;"))
    else:
        parts.append(
            stack(
                [
                    _mosaic(
                        d,
                        width,
                        upper,
                        count,
                        2 if front else 1,
                        17,
                        brief=0.1,
                        run_in=0.08,
                        pull_quote=0.03 * (not d.old),
                    )
                ],
                f"flex:{upper:.1f} 1 0;",
            )
        )
    if foot:
        parts.append(
            div(
                "",
                f"border-top:{d.pick('2px solid', '3px solid', '6px double')};"
                f"margin:{rng.uniform(0.25, 0.8):.2f}em 0;",
            )
        )
    if foot == "serial":
        title = [
            blocks.heading(d, 2, d.pick("Feuilleton", d.write.title(1, 4)) + "." * d.chance(0.6)),
            blocks.byline(d, CENTRE) * d.chance(0.6),
        ]
        spanning = d.chance(0.3)
        text = title * (not spanning) + running_text(d, each, lower * count, dialogue=0.25)
        parts += [
            *title * spanning,
            story(text, columns(d, width, count), f"flex:{lower:.1f} 1 0;", closed=d.chance(0.6)),
        ]
    elif foot:
        parts.append(stack([_adverts(d, width, lower, count)], f"flex:{lower:.1f} 1 0;"))
    return d, sheet(d, width, height, parts, *(() if front else furniture(d, width, 0.95, 0.05)))
