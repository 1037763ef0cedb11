"""The blocks of running text."""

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
    spaced,
    span,
)


def paragraph(d: Design, length: float = 0, css: str = "", opening: str = "", role: str = "paragraph") -> str:
    text = d.write.prose(length or d.rng.gammavariate(2.5, d.paragraph_length / 2.5))
    return block(
        role, opening + text, f"text-indent:{d.indent:.2f}em;margin:{d.spacing:.2f}em 0;{css}", "text"
    )


def carried_over(d: Design) -> str:
    """The end of a paragraph that began on the page before."""
    text = f"{d.write.word(2)} {d.write.word(2)} {d.write.phrase(1, 9).lower()}."
    return block(
        "paragraph", text + (" " + d.write.prose(d.rng.uniform(60, 600))) * d.chance(0.8), "", "text"
    )


def opening_paragraph(d: Design, drop: float) -> str:
    if not d.chance(drop) or d.leading > 1.5:
        return paragraph(d, css="text-indent:0;" * d.chance(0.5))
    text = f"{d.write.surname()} {d.write.word(2)} {d.write.phrase(4, 9).lower()}. {d.write.prose(400)}"
    initial = span(text[0], f"font-size:{d.pick(2, 3, 3, 4) * d.leading * 1.12:.2f}em;", "drop")
    return block("paragraph", initial + text[1:], "", "text")


def heading(d: Design, level: int, text: str = "", css: str = "", classes: str = "keep") -> str:
    style, capitals = d.headings[level]
    if not text:
        text = d.write.term("section") if d.chance(0.15) else d.write.title(1, d.pick(3, 5, 9))
        if d.numbered:
            number = ".".join(str(d.rng.randint(1, 7)) for _ in range(max(1, level - d.pick(0, 1, 1))))
            number = d.pick(
                number, number, number + ".", d.write.roman() + "." if level < 3 else d.pick(*"ABC") + "."
            )
            text = (
                span(number, f"margin-right:{d.pick(0, 0.4, 0.9)}em")
                + " "
                + (text.upper() if capitals else text)
            )
            capitals = False
        elif d.old and d.chance(0.5):
            text += "."  # as printers did until about 1900
    return block("heading", text.upper() if capitals else text, style + css, classes, level)


def hanging(role: str, marker: str, text: str, hang: float, css: str = "", inset: float = 0) -> str:
    start = span(marker, f"min-width:{hang - 0.25:.2f}em", "marker") + " " if marker else ""
    return block(
        role, start + text, f"padding-left:{hang + inset:.2f}em;text-indent:-{hang:.2f}em;{css}", "text"
    )


def items(d: Design, longest: float = 220, inset: float = 0, nested: bool = False) -> list[str]:
    """A list, which may hold others."""
    pattern = d.pick(
        "•", "•", "•", "•", "–", "-", "▪", "◦", "*", "►", "{n}.", "{n}.", "{n})", "({a})", "{a})", "({n})"
    )
    if d.old or d.typed:
        pattern = d.pick("{n}.", "{n})", "{a})", "({n})", "-")
    hang = d.rng.uniform(1.6, 2.8) if "{" in pattern else d.rng.uniform(0.9, 2.2)
    inset += d.pick(0, 0, 1, 2)
    css = f"margin:{d.pick(0, 0.2, 0.4, d.spacing):.2f}em 0;"
    short, end, result = d.chance(0.45), d.pick("", "", ";", "."), []
    for index in range(d.rng.randint(2, 4 if nested else 7)):
        text = d.write.phrase(2, 9) + end if short else d.write.prose(d.rng.uniform(30, longest))
        marker = pattern.format(n=index + 1, a="abcdefg"[index])
        result.append(hanging("list-item", marker, text, hang, css, inset))
        if not nested and d.chance(0.1):
            result += items(d, longest / 2, inset + hang, nested=True)
    return result


def references(d: Design, count: int) -> list[str]:
    pattern, first, write = d.pick("[{}]", "[{}]", "{}.", ""), d.pick(1, d.rng.randint(1, 60)), d.write
    css = f"font-size:{d.small:.2f}em;margin:{d.pick(0, 0.2, 0.5)}em 0;"
    result = []
    for index in range(first, first + count):
        authors = ", ".join(write.name() for _ in range(d.rng.randint(1, 4)))
        place = write.digits("19(9):199–299, 1999")
        text = f"{authors}. {write.title(4, 12)}. <i>{write.title(2, 5)}</i>, {place}."
        result.append(
            hanging(
                "list-item" if pattern else "paragraph",
                pattern.format(index),
                text,
                2.2 if pattern else 1.3,
                css,
            )
        )
    return result


def _term(d: Design) -> str:
    symbol = f"<i>{d.pick(*'abcfknptxyzAEFLNPRTαβγθλμσφ')}</i>"
    index = d.pick(*"ijkn012")
    return symbol + d.pick(
        "", "", f"<sub>{index}</sub>", f"<sup>{index}</sup>", "(<i>x</i>)", "(<i>t</i>, <i>s</i>)"
    )


def formula(d: Design, width: float) -> str:
    text = _term(d)
    for index in range(d.rng.randint(1, max(1, min(6, int(width / 5))))):
        fraction = span(span(f"{_term(d)} + {_term(d)}") + " " + span(_term(d)), "", "fraction")
        large = span(d.pick("∑", "∫", "∏"), "font-size:1.4em;line-height:1") + " " + _term(d)
        sign = d.pick(*"+−+×") if index else d.pick(*"===≤≈")
        text += f" {sign} {d.pick(_term(d), _term(d), fraction, large, 'log ' + _term(d))}"
    number = [f"({d.rng.randint(1, 30)})"] * d.chance(0.7)
    line = spaced(d.pick(leader(), leader(), leader(), span("", "width:2em")), span(text), leader(), *number)
    return block("formula", line, f"font-family:'STIXGeneral';margin:{d.rng.uniform(0.4, 1):.2f}em 0;")


def listing(d: Design, width: float) -> str:
    rows, depth, numbered = [], 0, d.chance(0.35)
    patterns = "{0} = {1}({2});|if ({0} == {1}) {{|for {0} in {1}:|return {0};|}}|{0}.{1}(0, 1)|# {0} {1} {2}"
    for index in range(d.rng.randint(3, 14)):
        text = d.pick(*patterns.split("|")).format(*(d.write.word(2).lower() for _ in range(3)))
        code = span(text[: max(6, int(width / 0.56) - 2 * depth - 7)], f"margin-left:{depth * 1.2}em")
        rows.append(spaced(*[span(str(index + 1), "width:2em")] * numbered, code))
        depth = min(3, depth + 1) if text[-1] in "{:" else max(0, depth - d.chance(0.4))
    box = d.pick("", f"background:{d.tint};", f"border:{d.rule};", f"border-block:{d.rule};")
    return block(
        "paragraph",
        " ".join(rows),
        f"{d.face('mono')}{box}font-size:.85em;padding:.4em;margin:.7em 0;",
        "float",
    )


def quotation(d: Design) -> str:
    look = d.pick(ITALIC, f"font-size:{d.small:.2f}em;", "")
    return paragraph(d, css=f"{look}text-indent:0;margin:.7em {d.pick(0, 2)}em .7em 2em;")


def verse(d: Design, width: float, stanzas: int) -> list[str]:
    measure = min(d.rng.uniform(26, 46), (width - 5) / d.advance * 0.8)
    inset, step, count = (
        max(0, (width - measure * d.advance) / 2 - 2),
        d.pick(0, 0, 1.2),
        d.pick(2, 4, 4, 6, 8, 14),
    )
    result = []
    for _ in range(stanzas):
        texts = [
            d.write.within(measure) + (d.pick("", "", ",", ",", ";", "!") if index < count - 1 else ".")
            for index in range(count)
        ]
        rows = [div(text, f"padding-left:{step * (index % 2)}em") for index, text in enumerate(texts)]
        result.append(block("paragraph", " ".join(rows), f"{LEFT}margin:.9em 0 .9em {inset:.1f}em;"))
    return result


def footnotes(d: Design, width: float) -> str:
    pattern, first = (
        d.pick("<sup>{}</sup> ", "<sup>{}</sup> ", "<sup>{}</sup>", "{}. ", "({}) ", "{}) ", "*) ", "* "),
        d.pick(1, 1, d.rng.randint(2, 60)),
    )
    css = (
        d.pick("", "text-indent:1em;", "padding-left:1em;text-indent:-1em;")
        + f"margin-top:{d.pick(0, 0, 0.3)}em;"
    )
    notes = [
        block(
            "footnote",
            pattern.format(first + index)
            + d.write.prose(d.rng.uniform(20, d.pick(3, 3, 9) * min(width, 35))),
            css,
        )
        for index in range(1 if "*" in pattern else d.pick(1, 1, 2, 2, 3, 5))
    ]
    rule = div("", f"border-top:{d.rule};width:{d.pick(20, 35, 100)}%;margin-bottom:.4em") * d.chance(0.7)
    return div(
        rule + "".join(notes),
        f"font-size:{min(d.small, 1 if d.typed else 0.86):.2f}em;line-height:1.17;margin-top:1em;",
    )


def caption(d: Design, label: str) -> str:
    """With no label, as under a photograph in the press."""
    start = (
        f"{label} {d.pick('{}', '{}', '{}', '2.{}').format(d.rng.randint(1, 12))}{d.pick('.', ':', '', ' –')}"
        if label
        else ""
    )
    text = d.pick(d.write.phrase(2, 10), d.write.prose(60), d.write.prose(d.rng.uniform(60, 280)))
    look = d.pick("", "", ITALIC, d.display, BOLD if len(text) < 90 else "") + d.pick(
        "", LEFT, CENTRE if len(text) < 150 else ""
    )
    css = f"{look}font-size:{d.pick(d.small, d.small, 1):.2f}em;line-height:1.2;margin:.5em 0;"
    return block("caption", f"{span(start, d.pick(BOLD, ''))} {text}", css)


def pull_quote(d: Design, css: str = "") -> str:
    look = d.pick(ITALIC, BOLD, "") + d.pick(CENTRE, LEFT) + d.pick("", f"border-block:{d.rule};")
    size = f"font-size:{d.rng.uniform(1.25, 1.8):.2f}em;line-height:1.2;padding:.4em 0;margin:.5em 0;"
    return block("paragraph", f"“{d.write.phrase(6, 15)}.”", d.display + look + size + css, "float")


def box_style(d: Design) -> str:
    look = d.pick(
        f"border:{d.rule};", f"background:{d.tint};", f"background:{d.tint};", f"border-block:{d.rule};"
    )
    return f"{look}{d.pick('', d.display)}padding:{d.rng.uniform(0.5, 1.1):.2f}em;"


def side_box(d: Design, width: float) -> str:
    body = (
        items(d, 90)
        if d.chance(0.4)
        else [paragraph(d, width * d.rng.uniform(4, 10)) for _ in range(d.pick(1, 2))]
    )
    return div(
        heading(d, 3, d.write.title(), "margin-top:0;") + "".join(body),
        box_style(d) + "margin:.8em 0;",
        "float",
    )


def byline(d: Design, css: str = "") -> str:
    text = d.pick(f"{d.write.term('by')} ", "") + d.write.name()
    look = d.pick(BOLD, ITALIC, "") + d.pick(LEFT, CENTRE, RIGHT)
    return lines(
        [text.upper() if d.family != "fraktur" and d.chance(0.3) else text], f"{look}margin:.4em 0;{css}"
    )


def ornament(d: Design) -> str:
    """A short rule between pieces."""
    return div(
        "",
        f"border-top:{d.rule};width:{d.pick(15, 25, 40, 100)}%;margin:{d.rng.uniform(0.4, 0.9):.2f}em auto;",
        "keep",
    )
