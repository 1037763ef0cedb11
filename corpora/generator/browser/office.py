"""Slides, letters, forms, invoices, receipts, transcripts and catalogue cards."""

import random
import textwrap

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
    leader,
    lines,
    row,
    spaced,
    span,
    story,
)
from corpora.generator.browser.sheet import beside, column_width, furniture, running_text, sheet, type_area

_APART = "justify-content:space-between;align-items:start;gap:2em;margin-bottom:1.4em;"


def slide(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "sans sans sans sans serif condensed", (32, 56), 1)
    d.height, d.justified, d.ruled, d.indent, d.spacing = (
        d.width / d.pick(4 / 3, 16 / 9),
        False,
        False,
        0,
        0.6,
    )
    d.write.hyphenation, d.gutter, d.numbered = 0, rng.uniform(1.3, 3), False
    width, height = type_area(d, 0.04, 0.09)
    count = d.pick(1, 1, 2, 2, 2, 3 if width > 45 else 2)
    each, headed, panels = column_width(d, width, count), d.chance(0.4), []
    down = 2 if height > 26 and count > 1 and d.chance(0.3) else 1
    tall, boxed = (height - 7) / down - 2 * headed, blocks.box_style(d) * d.chance(0.25)
    each -= 2.4 * bool(boxed)
    for _ in range(count * down):
        text = [blocks.heading(d, 2, d.write.title(1, 3))] * (headed and count > 1)
        match d.pick("list", "list", "list", "prose", "chart", "photograph", "table"):
            case "chart" if each > 14:
                text.append(pictures.chart(d, each, tall * 0.8))
            case "photograph" if count > 1:
                text += [pictures.photograph(d, each, tall * 0.7), blocks.caption(d, "")]
            case "table":
                text.append(div(tables.table(d, each, tall * 0.6)))
            case "prose":
                text += [blocks.paragraph(d, rng.uniform(60, 200)) for _ in range(d.pick(2, 3, 5))]
            case _:
                text += blocks.items(d, 110)
                text += [blocks.heading(d, 3), *blocks.items(d, 110)] * d.chance(0.6)
        panels.append(story(text, frame(), boxed + "margin-bottom:.7em;", closed=True))
    title = blocks.heading(
        d, 1, d.write.title(2, 8), f"font-size:{rng.uniform(1.3, 2.1):.2f}em;margin:0 0 .7em;"
    )
    rows = [beside(d, panels[index * count : (index + 1) * count], [1] * count) for index in range(down)]
    html = sheet(d, width, height, [title, *rows], *furniture(d, width, 0.1, 0.6))
    return d, div(
        html,
        "filter:invert(.92);background:#fff;"
        if d.chance(0.1)
        else f"background:{d.pick('#fff', '#fff', '#eee')};",
    )


def _letterhead(d: Design) -> str:
    write = d.write
    face = d.face(d.pick("old", "serif", "sans")) + "line-height:1.25;"
    name = lines(
        [write.title(1, 4).upper()], f"{BOLD}font-size:{d.rng.uniform(1, 1.7):.2f}em;text-align:inherit;"
    )
    address = lines(write.address(), "font-size:.88em;text-align:inherit;")
    logo = pictures.photograph(d, d.rng.uniform(3.5, 8), 3.5)
    rule = f"border-bottom:{d.rule};padding-bottom:.5em;" * d.chance(0.4)
    return d.pick(
        div(name + address, f"{face}{rule}{d.pick(CENTRE, CENTRE, LEFT)}margin-bottom:1.6em;"),
        row(
            [d.pick(logo, div(name, LEFT)), div(address, d.pick(LEFT, RIGHT) + "flex:none;")],
            face + rule + _APART,
        ),
        row(
            [
                div(name + address, LEFT),
                d.pick(logo, lines([write.name() for _ in range(4)], "font-size:.85em;flex:none;")),
            ],
            face + rule + _APART,
        ),
    )


def _pairs(d: Design, labels: list[str], css: str = "") -> str:
    """Labels with their values in a column of their own."""
    wide, look = (
        max(map(len, labels)) * (d.advance + 0.12) + d.rng.uniform(0.6, 3),
        d.pick("", BOLD * (not d.typed)),
    )
    return div(
        "".join(
            block("paragraph", spaced(span(label, f"{look}min-width:{wide:.1f}em"), d.write.value()))
            for label in labels
        ),
        "flex:none;" + css,
    )


def letter(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "typewriter typewriter typewriter serif sans", (54, 76))
    width, height = type_area(d, 0.08, 0.16)
    write, kind = d.write, d.pick("letter", "letter", "letter", "memo", "typescript", "typescript")
    d.leading, d.paragraph_length = (
        d.pick(1.05, 1.15, 1.25, 1.5, 2 if d.typed else 1.3),
        d.pick(200, 350, 500),
    )
    d.spacing, d.indent = d.leading * d.pick(1, 1, 0.5), d.pick(0, 0, 3, 5) if d.typed else d.pick(0, 0, 2)
    if kind == "typescript":
        text = [
            d.pick(blocks.carried_over(d), blocks.heading(d, 1), ""),
            *running_text(
                d, width, height * d.pick(0.5, 1, 1), heading=0.15, items=0.15, quotation=0.08, table=0.04
            ),
        ]
        return d, sheet(
            d,
            width,
            height,
            [story(text, frame() + blocks.footnotes(d, width) * d.chance(0.12))],
            *furniture(d, width, 0.2, 0.05),
        )
    close, shifted = "line-height:1.2;margin-bottom:1.3em;", f"margin-left:{d.pick(0, 45, 55)}%;"
    text = [_letterhead(d)] * d.chance(0.75)
    if kind == "memo":
        text += [blocks.heading(d, 1, "Memorandum")] * d.chance(0.6)
        text.append(
            _pairs(
                d,
                write.terms("memo"),
                f"line-height:{d.pick(1.2, 1.6, 2)};margin:1em 0 1.5em;"
                + f"border-bottom:{d.rule};" * d.chance(0.4),
            )
        )
    else:
        date, recipient = (
            d.pick("", write.surname() + ", ") + write.date(),
            [write.name(), *[write.title()] * d.chance(0.5), *write.address()[:2]],
        )
        if d.chance(0.35):
            text.append(
                row(
                    [
                        lines(recipient),
                        _pairs(
                            d, [term + ":" for term in rng.sample(write.terms("field"), rng.randint(1, 3))]
                        ),
                    ][:: d.pick(1, 1, -1)],
                    close + _APART,
                )
            )
        else:
            text += [
                lines([date], close + d.pick(shifted, RIGHT)),
                lines(recipient, close + d.pick("", "", shifted)),
            ][:: d.pick(1, 1, -1)]
        text += [lines([f"{write.terms('memo')[3]} {write.phrase(3, 8)}"], close)] * d.chance(0.35)
        text.append(lines([f"{write.term('dear')} {write.surname()}{d.pick(',', ',', ':')}"]))
    text += running_text(d, width, height * rng.uniform(0.1, 0.35), items=0.12)
    signed = [
        lines([write.term("yours")], shifted + "margin-top:1em;"),
        lines(
            [write.name(), write.title()][: d.pick(1, 2)],
            f"{shifted}{close}margin-top:{rng.uniform(1, 4):.1f}em;"
            + f"border-top:{d.rule};width:40%;" * d.chance(0.2),
        ),
    ]
    text += signed + [lines([d.pick("Encl.", "cc: " + write.name(), "P.S. " + write.prose(90))])] * d.chance(
        0.4
    )
    foot = block(
        "footer",
        " · ".join([write.title(), *write.address()]),
        f"{CENTRE}font-size:.8em;line-height:1.2;margin-top:1em;",
    ) * d.chance(0.3)
    return d, sheet(d, width, height, [story(text, frame())], "", foot)


def form(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "sans sans sans serif condensed old typewriter", (56, 84), 0.08)
    width, height = type_area(d, 0.05, 0.1)
    write, filled, space = d.write, d.pick(0, 0.7, 1), rng.uniform(0.3, 1.1)
    entry, stroke, colon = (
        d.pick("", d.face("typewriter"), d.face("mono")),
        d.pick("1.5px solid", "1.5px solid", "2px dotted"),
        d.pick(":", ":", ""),
    )

    def label() -> str:
        return d.pick(write.term("field"), write.phrase(1, 3))

    def value() -> str:
        return write.value() if d.chance(filled) else ""

    def blanks() -> str:
        fields = [
            part
            for _ in range(d.pick(1, 1, 2, 2, 3 if width > 50 else 1))
            for part in (
                label() + colon,
                span(
                    value() or "&nbsp;",
                    f"{entry}flex:1 0 auto;border-bottom:{stroke};margin:0 .8em 0 .5em;padding-left:.5em;",
                ),
            )
        ]
        return block("paragraph", spaced(*fields), f"margin:{space:.2f}em 0;")

    def boxes() -> str:
        cells = [
            div(
                lines([label()], "font-size:.82em;") + lines([value()], entry + "min-height:1.4em;"),
                f"flex:{d.pick(1, 1, 2)} 1 auto;border:1.5px solid;"
                "margin:0 -1.5px -1.5px 0;padding:.15em .4em;",
            )
            for _ in range(rng.randint(1, int(width / 13)))
        ]
        return row(cells, "padding-right:2px;")

    def choices() -> str:
        options = [
            span(span("", "", "check") + write.phrase(1, 1), "margin-left:1.4em")
            for _ in range(d.pick(2, 2, 3))
        ]
        return block(
            "paragraph",
            spaced(
                write.within(width * rng.uniform(0.2, 0.6)) + d.pick("?", colon),
                leader(d.pick("", ". ")),
                *options,
            ),
            f"margin:{space:.2f}em 0;",
        )

    def checks() -> str:
        return lines(
            [span("", "", "check") + write.phrase(2, 12)], f"margin:{space / 2:.2f}em 0 0 1em;", "list-item"
        )

    def amounts() -> str:
        box = span(
            write.amount() if d.chance(filled) else "&nbsp;",
            f"{entry}{RIGHT}width:7em;border:1.5px solid;padding:0 .3em",
        )
        return block(
            "paragraph",
            spaced(
                span(str(rng.randint(1, 40)), BOLD + "width:2em"),
                write.within(width * rng.uniform(0.3, 1)),
                leader(".\u2003"),
                box,
            ),
        )

    text = [_letterhead(d)] * d.chance(0.5) + [blocks.heading(d, 1, write.title(2, 6))]
    makers = rng.sample([blanks, blanks, boxes, boxes, choices, checks, amounts], 3)
    for _ in range(rng.randint(3, 9)):
        make = d.pick(*makers)
        text += [blocks.heading(d, 2) if d.chance(0.75) else div("", "height:1em")] + [
            blocks.paragraph(d, rng.uniform(60, 300), "margin:.4em 0;")
        ] * d.chance(0.35)
        text += [make() for _ in range(rng.randint(2, 6))] + [
            div(tables.table(d, width, 8), "margin:.8em 0;")
        ] * d.chance(0.12)
    text.append(
        row(
            [lines([write.term("field")], f"border-top:{stroke};width:35%;") for _ in range(2)],
            _APART + "margin-top:3.5em;",
        )
    )
    return d, sheet(d, width, height, [story(text, frame())], *furniture(d, width, 0.25, 0.6))


def invoice(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "sans sans sans serif mono condensed", (58, 82))
    width, height = type_area(d, 0.05, 0.11)
    write = d.write
    parties = [
        lines([f"<b>{write.phrase(1, 2)}:</b>", write.name(), *write.address()])
        for _ in range(d.pick(1, 1, 2))
    ]
    details = _pairs(d, [term + ":" for term in rng.sample(write.terms("field"), rng.randint(2, 5))])
    rows: list[list[tables.Cell]] = [[(term, 1, 1) for term in write.terms("item")]]
    for _ in range(rng.randint(2, 14)):
        rows.append(
            [
                (text, 1, 1)
                for text in (
                    write.phrase(1, d.pick(4, 4, 16)),
                    str(rng.randint(1, 20)),
                    write.amount(),
                    write.amount(),
                )
            ]
        )
    totals = [
        block("paragraph", spaced(term, leader(), write.amount()), d.pick("", "", BOLD))
        for term in write.terms("total")[: rng.randint(2, 5)]
    ]
    text = [_letterhead(d), blocks.heading(d, 1, write.term("invoice"), "margin:.5em 0;")][
        :: d.pick(1, 1, -1)
    ]
    text += [
        row([*parties, details], _APART),
        div(tables.grid(d, rows, [LEFT, d.pick(RIGHT, CENTRE), RIGHT, RIGHT])),
    ]
    text += [
        row(
            [
                div(blocks.paragraph(d, 120, "margin:0;") * d.chance(0.5), "width:45%"),
                div("".join(totals), "width:36%"),
            ],
            _APART + "margin-top:1em;",
        )
    ]
    text += [blocks.paragraph(d, 160) for _ in range(d.pick(0, 1, 2))]
    foot = row(
        [lines([write.title(1, 2), *write.address()], "", "footer") for _ in range(3)],
        f"{_APART}font-size:.8em;border-top:{d.rule};padding-top:.4em;",
    )
    return d, sheet(
        d, width, height, [story(text, frame())], "", foot if d.chance(0.45) else furniture(d, width)[1]
    )


def receipt(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "mono mono mono typewriter sans sans condensed", (1, 1))
    write, characters, capitals = d.write, rng.randint(32, 48), d.chance(0.55)
    width, write.hyphenation, d.justified = characters * (0.61 if d.typed else 0.56), 0, False
    dashes, currency, separated = (
        d.pick("2px dashed", "2px dashed", "1.5px solid", "5px double", "2px dotted"),
        d.pick("", "", "", "$", "€"),
        d.pick(0.3, 0.8, 1),
    )
    parts: list[str] = []

    def case(text: str) -> str:
        return text.upper() if capitals else text

    def add(*rows: str, css: str = "") -> None:
        parts.append(block("paragraph", " ".join(rows), css))

    def divide() -> None:
        parts.append(
            div(
                "",
                f"margin:{rng.uniform(0.2, 0.7):.2f}em 0;height:.2em;"
                + f"border-top:{dashes};" * d.chance(separated),
            )
        )

    def figures(*texts: str) -> list[str]:
        return [span(text, f"{RIGHT}min-width:{width * 0.2:.1f}em") for text in texts]

    def field() -> str:
        value = d.pick(write.digits("99999"), write.digits("19:39"), write.surname()[:7])
        return case(f"{write.term('field')[:9]}: {value}")

    parts += [pictures.photograph(d, 6, 3, "margin:0 auto .5em;")] * d.chance(0.15)
    large = d.pick(1, 1, 1.2, 1.6)
    parts.append(
        block(
            "heading" if large > 1 else "paragraph",
            case(write.within(characters * 0.7 / large)),
            f"{CENTRE}{d.pick(BOLD, '')}font-size:{large}em;",
            level=int(large > 1),
        )
    )
    parts.append(
        lines(
            map(case, [write.digits("(999999-X)")] * d.chance(0.4) + write.address()),
            d.pick(CENTRE, CENTRE, CENTRE, LEFT),
        )
    )
    divide()
    parts += [
        block("heading", case(write.term("invoice")), CENTRE + BOLD + "margin:.3em 0;", level=2)
    ] * d.chance(0.5)
    aligned = d.chance(0.4)
    for _ in range(rng.randint(1, 6)):
        add(
            spaced(span(case(write.term("field")), "min-width:38%"), ": " + case(write.value()[:17]))
            if aligned
            else spaced(field(), leader(), field() * d.chance(0.6))
        )
    divide()
    manner, tax = (
        d.pick("plain", "count first", "columns", "columns", "two lines", "two lines"),
        d.pick("", "", " A", " S", " *"),
    )
    if manner in ("columns", "two lines"):
        name, *others = map(case, write.terms("item"))
        add(spaced(name[:8], leader(), *figures(*(other[:7] for other in others))), css=d.pick("", BOLD))
        divide()
    for _ in range(rng.randint(1, d.pick(4, 10, 22))):
        count, price, name = (
            str(rng.randint(1, 6)),
            currency + write.amount() + tax,
            case(write.within(characters * rng.uniform(0.25, 0.58))),
        )
        if manner == "two lines":
            add(
                *[
                    spaced(name),
                    spaced(
                        write.digits("9999999") * aligned,
                        leader(),
                        *figures(count + " x" * aligned, write.amount(), price),
                    ),
                ][:: -1 if large == 1.2 else 1]
            )
        elif manner == "columns":
            add(spaced(name[: int(characters * 0.27)], leader(), *figures(count, write.amount(), price)))
        else:
            add(spaced(span(count, "width:2em") if manner == "count first" else "", name, leader(), price))
    divide()
    shift, right = d.pick(0, 0, 25), d.chance(0.35)
    for term in write.terms("total"):
        if d.chance(0.7):
            term, amount = case(term) + " :" * aligned, currency + write.amount()
            add(
                spaced(leader(), term, span(amount, RIGHT + "width:30%"))
                if right
                else spaced(term, leader(), amount),
                css=f"margin-left:{shift}%;" + (BOLD + "font-size:1.15em;") * d.chance(0.15),
            )
    divide()
    if d.chance(0.4):
        add(
            spaced(
                case(write.surname()[:8]),
                leader(),
                *figures(case(write.word()[:6]), "%", case(write.word()[:6])),
            )
        )
        for _ in range(d.pick(1, 2)):
            add(spaced(d.pick(*"ABS"), leader(), *figures(write.amount(), write.digits("9"), write.amount())))
        divide()
    parts.append(
        lines(
            [case(write.within(characters * rng.uniform(0.3, 0.85))) for _ in range(rng.randint(1, 5))],
            CENTRE,
        )
    )
    bars = "".join(
        div("", f"flex:{rng.randint(1, 4)};background:{'#fff' if index % 2 else '#000'}")
        for index in range(61)
    )
    parts += [block("illustration", bars, "display:flex;height:2.5em;margin:.6em 15%;")] * d.chance(0.25)
    rows = sum(max(1, part.count('class="spaced"'), part.count("<br>") + 1) for part in parts)
    height = rows * d.leading + 6
    d.width, d.height = width + rng.uniform(1.5, 6), height + rng.uniform(2, 7)
    if d.chance(0.12):  # on the glass of an office scanner
        d.height = max(d.height, rng.uniform(60, 75))
        d.width = d.height / 1.414
    return d, sheet(d, width, height, [story(parts, frame())])


def transcript(rng: random.Random) -> tuple[Design, str]:
    """A hearing or a pleading, whose lines are numbered."""
    d = Design(rng, "typewriter typewriter mono serif sans", (56, 70))
    width, height = type_area(d, 0.06, 0.12)
    write, count, gap = d.write, d.pick(25, 25, 25, 28, 22, 32), rng.uniform(1, 4)
    write.hyphenation, d.leading = 0, (height - 7) / count
    measure, pleading = int((width - gap - 3) / (0.61 if d.typed else 0.53)), d.chance(0.25)
    speakers, step, number = (
        [f"MR. {write.surname().upper()}:", f"{write.phrase(2, 2).upper()}:"],
        d.pick(0, 4, 8),
        1,
    )
    text: list[str] = []
    while number <= count:
        start = (
            ""
            if pleading
            else d.pick("Q.", "Q.", d.pick(*speakers))
            if len(text) % 2
            else d.pick("A.", "A.", "A.", d.pick(*speakers))
        )
        words = " ".join(
            write.phrase(1, 18) + ("?" if start == "Q." else ".")
            for _ in range(rng.randint(2, 6) if pleading else d.pick(1, 1, 1, 2, 4))
        )
        wrapped = textwrap.wrap(
            f"{start}{'_' * 2 * bool(start)}{words}", measure, initial_indent="_" * (step or 5 * pleading)
        )
        if d.chance(0.05):
            wrapped = [d.pick("", "_" * (measure // 4) + f"({write.phrase(2, 3)}.)")]
        rows = [
            spaced(
                span(str(number + index), f"{RIGHT}width:1.5em;margin-right:{gap:.2f}em"),
                span(line.replace("_", "\u00a0" if d.typed else "\u2002")),
            )
            for index, line in enumerate(wrapped[: count + 1 - number])
        ]
        number += len(rows)
        text.append(block("paragraph", " ".join(rows)))
    rule = div(
        "",
        f"position:absolute;inset:0 0 0 {1.5 + gap / 2:.2f}em;"
        + d.pick("border:1.5px solid", "border-left:5px double", "border-left:1.5px solid", "", ""),
    )
    return d, sheet(
        d, width, height, [div(rule + "".join(text), "position:relative;")], *furniture(d, width, 0.4, 0.5)
    )


def card(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "typewriter typewriter typewriter old serif", (30, 42), 1)
    d.height, d.justified, d.leading = d.width * 0.6, False, rng.uniform(1.05, 1.35)
    width, height = type_area(d, 0.05, 0.1)
    write = d.write
    entry = [
        lines(
            [f"{write.surname()}, {write.name()}{d.pick('.', write.digits(', 1899-1999.'))}"],
            d.pick("", BOLD * (not d.typed)),
        ),
        lines(
            [f"{write.phrase(3, 14)}. {write.surname()}, {write.name()}, {write.digits('1999')}."],
            "margin-left:1.2em;text-indent:1.2em;",
        ),
        lines([write.digits("199 p. illus. 29 cm.")], "margin:0 0 1em 2.4em;"),
        lines([write.prose(70)], "margin:0 0 1em 1.2em;text-indent:1.2em;") * d.chance(0.5),
        lines([f"1. {write.phrase()}. I. {write.phrase()}."], "margin-left:2.4em;") * d.chance(0.7),
    ]
    mark = lines(
        [write.digits("999.9"), write.surname()[0] + write.digits("99"), write.digits("1999")][
            : d.pick(1, 2, 3)
        ],
        "flex:none;width:4.5em;",
    )
    body = row([mark * d.chance(0.8), story(entry, frame())], "", "fill")
    last = lines(
        [d.pick(write.digits("99-19999"), write.surname())], d.pick(RIGHT, RIGHT, LEFT, ITALIC)
    ) * d.chance(0.6)
    hole = div("", "width:1.4em;height:1.4em;border-radius:50%;background:#333;margin:0 auto;") * d.chance(
        0.7
    )
    return d, sheet(d, width, height, [body, last, hole])
