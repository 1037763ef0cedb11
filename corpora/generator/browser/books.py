"""Pages of books: prose and verse, title pages, plays, contents and lists of entries."""

import random
from collections.abc import Callable

from corpora.generator.browser import blocks, pictures
from corpora.generator.browser.design import Design
from corpora.generator.browser.markup import (
    BOLD,
    CENTRE,
    ITALIC,
    LEFT,
    RIGHT,
    block,
    div,
    leader,
    lines,
    row,
    spaced,
    span,
    story,
)
from corpora.generator.browser.sheet import (
    column_width,
    columns,
    furniture,
    running_text,
    sheet,
    three_places,
    type_area,
)


def _leaves(d: Design, page: Callable[[], str], spread: float = 0.15) -> tuple[Design, str]:
    """One page, or two side by side."""
    if not d.chance(spread):
        return d, page()
    fold = div(
        "",
        f"flex:none;width:0;box-shadow:0 0 {d.rng.uniform(0.2, 1.5):.1f}em "
        f"{d.rng.uniform(0, 0.4):.2f}em #555;",
    )
    html = row([page(), fold * d.chance(0.75), page()])
    d.width *= 2
    return d, html


def _furniture(d: Design, width: float) -> tuple[str, str]:
    head, foot = furniture(d, width, 0.75, 0.02 if d.old else 0.12)
    if d.old and not foot and d.chance(0.5):
        mark = d.pick(*"ABCDEGHK") + d.pick("", " 2", " ij", " iij", " 3")
        signature = block("signature", d.pick(mark, mark, str(d.rng.randint(2, 30)))) * d.chance(0.6)
        catchword = block("catchword", d.pick(d.write.word(2), d.write.surname()[:4] + "-")) * d.chance(0.65)
        foot = three_places(["", signature, catchword] if catchword or d.chance(0.4) else ["", "", signature])
    return head, foot


def _with_side_notes(d: Design, text: list[str], width: float, side: str) -> list[str]:
    css = f"float:{side};clear:{side};width:{width / 0.8:.2f}em;margin:.2em 0 .8em;"
    css += "font-size:.8em;line-height:1.12;"
    css += f"margin-{side}:-{(width + d.rng.uniform(0.45, 1.2)) / 0.8:.2f}em;"
    css += d.pick("", ITALIC) + d.pick(LEFT, LEFT, RIGHT if side == "left" else LEFT)
    result = []
    for part in text:
        if 'class="text"' in part and d.chance(0.7):
            note = d.pick(
                d.write.sentence(d.rng.randint(2, 12)), d.write.digits(d.write.surname()[:4] + ". 19. 9.")
            )
            result.append(
                block("marginal-note", note, css + f"padding-top:{d.pick(0, 0, 0, 2.5, 6)}em;", "note")
            )
        result.append(part)
    return result


def book(rng: random.Random) -> tuple[Design, str]:
    count = rng.choice([1, 1, 1, 1, 1, 2])
    d = Design(rng, "old old old old fraktur serif serif", (40, 72) if count == 1 else (58, 85))
    width, height = type_area(d, 0.06, 0.16)
    d.write.marks, notes = d.pick((0, 0), (0.15, 0.85))
    side = rng.uniform(4.5, 7) * (count == 1 and width > 24 and d.chance(0.3))
    width = min(width + side * 0.4, d.width - 3)
    each, poems = column_width(d, width - side, count), d.chance(0.12)

    def page() -> str:
        text, above = [blocks.carried_over(d)], []
        if d.chance(0.25):
            above = [
                div("", f"height:{rng.uniform(0, height * 0.15):.1f}em"),
                pictures.photograph(d, width, 4) * (d.old and d.chance(0.3)),
            ]
            above += [
                blocks.heading(d, 1, f"{d.write.term('chapter')} {d.write.roman()}"),
                blocks.heading(d, 2, d.write.title(2, 10), "margin-bottom:1em;") * d.chance(0.7),
            ]
            text = [blocks.opening_paragraph(d, 0.55)]
        if poems:
            text = [
                part
                for _ in range(5 * count)
                for part in [blocks.heading(d, 2)] * d.chance(0.5) + blocks.verse(d, each, rng.randint(2, 5))
            ]
        else:
            text += running_text(
                d,
                each,
                height * count * d.pick(0.4, *[1] * 8),
                heading=0.14,
                dialogue=0.15,
                quotation=0.07,
                verse=0.06,
                photograph=0.03,
                figure=0.03,
                inset=0.03,
                table=0.03,
                items=0.03,
            )
        edge = d.pick("left", "right")
        if side:
            text = _with_side_notes(d, text, side - 0.5, edge)
        shared = count > 1 and d.chance(0.4)
        frames = columns(d, width - side, count, 0 if shared else notes) + blocks.footnotes(d, width) * (
            shared and notes > 0
        )
        return sheet(
            d,
            width,
            height,
            [*above, story(text, frames, f"margin-{edge}:{side:.2f}em;")],
            *_furniture(d, width),
        )

    return _leaves(d, page, 0.2 if count == 1 else 0.04)


def title_page(rng: random.Random) -> tuple[Design, str]:
    d = Design(rng, "old old old fraktur serif sans", (38, 58))
    width, height = type_area(d, 0.09, 0.16)
    write, align = d.write, CENTRE if d.old or d.chance(0.6) else LEFT

    def line(text: str, size: float, level: int = 0) -> str:
        text = text.upper() if d.family != "fraktur" and d.chance(0.55) else text
        css = f"{align}font-size:{size:.2f}em;line-height:1.25;margin:.3em 0;"
        css += d.pick("", "", BOLD if level else ITALIC)
        return block("heading" if level else "paragraph", text, css, level=level)

    groups = [
        line(write.title(1, 5), rng.uniform(1.7, width / 10 + 1), 1)
        + line(write.phrase(3, 14), rng.uniform(1, 1.3)) * d.chance(0.8)
    ]
    groups.insert(
        d.pick(0, 1, 1),
        line(f"{write.term('by')} {write.name()}", 1.2) + line(write.phrase(4, 14), 0.85) * d.chance(0.5),
    )
    groups += [
        pictures.photograph(d, width * 0.35, height * 0.15, "margin:0 auto;")
        if d.chance(0.5)
        else blocks.ornament(d)
    ]
    groups += [
        line(write.surname(), 1.2)
        + line(f"{write.name()}, {write.address()[0]}", 0.9)
        + line(write.digits("1899"), 1)
    ]
    return d, sheet(d, width, height, [div("", "", "fill").join(map(div, groups))])


def play(rng: random.Random) -> tuple[Design, str]:
    count = rng.choice([1, 1, 1, 2])
    d = Design(rng, "old old old serif fraktur typewriter", (40, 60) if count == 1 else (60, 80))
    width, height = type_area(d, 0.07, 0.16)
    write, each = d.write, column_width(d, width, count)
    cast = [write.surname() for _ in range(4)]
    cast = [name.upper() for name in cast] if d.family != "fraktur" and d.chance(0.65) else cast
    manner, in_verse, look = (
        d.pick("above", "above", "run in", "hanging", "apart"),
        d.chance(0.4),
        d.pick("", "", ITALIC, BOLD),
    )

    def speech() -> list[str]:
        name, length = d.pick(*cast), rng.expovariate(1 / 130) + 10
        if manner == "above":
            verses = [
                write.within(min(46, each * 0.8 / d.advance)) + d.pick(",", "", ".")
                for _ in range(int(length / 45))
            ]
            words = (
                lines([*verses, write.sentence(4)]) if in_verse else blocks.paragraph(d, length, "margin:0;")
            )
            return [
                lines(
                    [name + d.pick(".", ".", f", <i>{write.phrase().lower()}</i>.")],
                    f"{CENTRE}{look}margin:.6em 0 .15em;",
                    classes="keep",
                ),
                words,
            ]
        if manner == "run in":
            return [blocks.paragraph(d, length, opening=span(name + ".", look) + " ")]
        hang = 1.5 if manner == "hanging" else min(each * 0.35, max(map(len, cast)) * 0.72 + 1)
        return [
            blocks.hanging(
                "paragraph",
                span(name + ":", look),
                write.prose(length),
                hang,
                f"margin-top:{d.spacing:.2f}em;",
            )
        ]

    def page() -> str:
        text = []
        for _ in range(int(height * count / 1.5)):
            if d.chance(0.05):
                text += [
                    blocks.heading(d, 2, f"{write.term('scene')} {write.roman()}", CENTRE),
                    lines([", ".join(cast[:3]) + "."], CENTRE, classes="keep"),
                ]
            text += speech() + [
                lines(
                    [f"({write.prose(rng.uniform(15, 90))})"],
                    f"{ITALIC}{d.pick(CENTRE, RIGHT)}margin:.3em 0;",
                )
            ] * d.chance(0.1)
        return sheet(d, width, height, [story(text, columns(d, width, count))], *_furniture(d, width))

    return _leaves(d, page, 0.1)


def contents(rng: random.Random) -> tuple[Design, str]:
    """Also programmes and price lists."""
    d = Design(rng, "old old serif serif sans sans typewriter fraktur", (42, 76))
    width, height = type_area(d, 0.07, 0.17)
    count = 2 if width > 38 and d.chance(0.35) else 1
    write, each = d.write, column_width(d, width, count)
    d.gutter = max(d.gutter, 1.5)
    dots, ending = (
        d.pick(".", ".", ". ", ". ", ".\u2003", ".\u2003\u2003", "", ""),
        d.pick("page", "page", "page", "name", "price"),
    )
    numbering, space, page, text = (
        d.pick("", "", "{0}.", "{1}.{0}", "{2}.", "1{0}:30"),
        d.pick(0, 0.2, 0.5, 0.9),
        1,
        [],
    )
    room = (each - (15 if ending == "name" else 8)) / d.advance * 0.85
    for part in range(1, d.pick(5, 10, 20)):
        if d.chance(0.4):
            text.append(blocks.heading(d, 2))
        for index in range(rng.randint(2, 9)):
            page += rng.randint(0, 14)
            end = {"page": str(page), "name": write.name(), "price": write.amount()}[ending]
            start = [span(numbering.format(index + 1, part, write.roman()), "width:3.2em")] * bool(numbering)
            rows = []
            title = write.within(rng.uniform(0.25, 1) * room)
            if d.chance(0.15):
                rows, start, title = (
                    [spaced(*start, write.within(room))],
                    [span("", "width:3.2em" if numbering else "width:1em")],
                    title.lower(),
                )
            rows.append(spaced(*start, title, leader(dots), end))
            look = (
                BOLD
                if index == 0 and part % 2 and not d.old
                else f"padding-left:{1.2 * (index > 0 and not numbering and not d.old)}em;"
            )
            text.append(block("paragraph", " ".join(rows), f"{look}margin:{space}em 0;"))
            if ending != "page" and d.chance(0.25):
                text.append(lines([write.phrase(2, 9)], f"{ITALIC}margin:0 4em {space}em 3em;"))
    title = blocks.heading(d, 1, write.term("contents"), "margin-bottom:1em;") * d.chance(0.75)
    return d, sheet(
        d, width, height, [title, story(text, columns(d, width, count))], *furniture(d, width, 0.35, 0.15)
    )


def entries(rng: random.Random) -> tuple[Design, str]:
    """An index, a dictionary, a directory or a catalogue."""
    d = Design(rng, "old old serif serif sans condensed fraktur", (50, 84))
    width, height = type_area(d, 0.05, 0.11)
    kind = d.pick("index", "index", "dictionary", "dictionary", "catalogue", "catalogue", "directory")
    count = d.pick(1, 2, 2) if kind == "catalogue" else max(2, min(4, round(width / rng.uniform(12, 22))))
    write, each, d.leading, d.gutter = (
        d.write,
        column_width(d, width, count),
        min(d.leading, 1.3),
        min(d.gutter, 2.2),
    )
    words = sorted(write.surname() for _ in range(int(height * count * 3)))[
        int(height * count * rng.uniform(0, 2)) :
    ]
    look, dots, number, text, hung = (
        d.pick(BOLD, BOLD, ""),
        d.pick(".", ". ", ""),
        rng.randint(1, 800),
        [],
        d.chance(0.6),
    )
    for index, word in enumerate(words[: int(height * count / (1 if kind in ("index", "directory") else 2))]):
        if kind != "catalogue" and index and word[0] != words[index - 1][0] and hung:
            text.append(blocks.heading(d, 2, word[0]))
        if kind == "index":
            for depth in range(d.pick(1, 1, 1, 1, 2, 4)):
                pages = ", ".join(map(str, sorted(rng.sample(range(1, 500), d.pick(1, 1, 2, 3, 7)))))
                text.append(
                    blocks.hanging(
                        "paragraph",
                        "",
                        f"{write.phrase().lower() if depth else word}, {pages}{'.' * d.old}",
                        1.8,
                        LEFT,
                        min(depth, 1),
                    )
                )
        elif kind == "dictionary":
            body = f"{span(word, look)}, <i>{d.pick('n.', 'v.', 'adj.', 's. m.', 'f.')}</i> "
            body += write.prose(rng.expovariate(1 / 110) + 15)
            text.append(
                block(
                    "paragraph",
                    body,
                    "padding-left:1em;text-indent:-1em;" if hung else "text-indent:1em;",
                    "text",
                )
            )
        elif kind == "directory":
            name = f"{word} {write.within(each / d.advance * 0.8 - 22)}" if each > 17 else word
            text.append(block("paragraph", spaced(name, leader(dots), write.digits("299 99 99"))))
        else:
            if d.chance(0.2):
                text.append(blocks.heading(d, 3, f"{word} ({write.surname()})"))
            text.append(
                blocks.hanging(
                    "list-item",
                    f"{number + index}{'.' if hung else ' —'}",
                    write.prose(rng.uniform(20, 220)),
                    3,
                    "margin-top:.4em;",
                )
            )
            if d.chance(0.4):
                text.append(
                    lines(
                        [write.digits(d.pick("H. 0,99; L. 0,99.", "19 fr.", "199 × 199 cm"))],
                        f"{RIGHT}font-size:.88em;",
                    )
                )
    title = blocks.heading(d, 1, write.title(1, 3)) * d.chance(0.2)
    return d, sheet(d, width, height, [title, story(text, columns(d, width, count))], *_furniture(d, width))
