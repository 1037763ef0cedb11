"""Tables: ruled, half-ruled or unruled, with wrapped and spanning cells."""

from corpora.generator.browser.blocks import caption
from corpora.generator.browser.design import Design
from corpora.generator.browser.markup import BOLD, CENTRE, LEFT, RIGHT, block, div

Cell = tuple[str, int, int]  # its text, and how many rows and columns it spans
_FIGURES = (
    "99",
    "199",
    "9.9",
    "19.9",
    "0.99",
    "0.999",
    "1,999",
    "19,999",
    "29%",
    "19.9%",
    "(199)",
    "$199",
    "1999",
    "1.9±0.9",
)


def grid(
    d: Design,
    rows: list[list[Cell]],
    aligns: list[str],
    heads: int = 1,
    css: str = "width:100%;",
    rules: str = "",
) -> str:
    rules = rules or d.pick("all", "all", "rows", "head", "head", "columns", "stripes", "none")
    dark = "background:#444;color:#fff;" if not (d.old or d.typed) else ""
    head = d.pick(BOLD, BOLD, "", f"{BOLD}background:{d.tint};", BOLD + dark) + d.pick("", CENTRE)
    common = f"padding:{d.rng.triangular(0.03, 0.6, 0.15):.2f}em {d.rng.uniform(0.35, 0.9):.2f}em;"
    common += f"vertical-align:{d.pick('top', 'top', 'middle')};"
    common += {"all": "border:{};", "rows": "border-block:{};", "columns": "border-inline:{};"}.get(
        rules, ""
    ).format(d.rule)
    taken: set[tuple[int, int]] = set()
    html = ""
    for y, cells in enumerate(rows):
        html += f'<tr style="background:{d.tint if rules == "stripes" and y % 2 else "none"}">'
        x = 0
        for text, down, across in cells:
            while (y, x) in taken:
                x += 1
            taken |= {(y + j, x + i) for j in range(down) for i in range(across)}
            look = common + (CENTRE if across > 1 and x else aligns[x])
            if y < heads:
                look += head + f"border-bottom:{d.rule};" * (rules != "none")
            elif across == len(aligns):
                look += BOLD
            html += f'<td data-role="table" data-cell="{y} {x} {down} {across}" '
            html += f'rowspan={down} colspan={across} style="{look}">{text}</td>'
        html += "</tr>"
    frame = f"border-block:{d.rule};" * (rules in ("head", "columns"))
    return f'<table style="border-collapse:collapse;line-height:1.2;{frame}{css}">{html}</table>'


def table(d: Design, width: float, height: float) -> str:
    """It stays within about this size."""
    write, wordy = d.write, d.chance(0.28) and width > 20
    most = int(width / 11) if wordy else int((width - 8) / (9.5 * d.advance)) + 1
    count = d.rng.randint(2, max(2, min(10, most)))
    patterns = [
        d.pick("text", "text", "word", "99") if wordy else d.pick(*_FIGURES, "word") for _ in range(count - 1)
    ]
    if not wordy and d.chance(0.5):
        patterns = patterns[:1] * (count - 1)
    align = d.pick(RIGHT, RIGHT, CENTRE, LEFT)
    aligns = [LEFT] + [LEFT if pattern in ("text", "word") else align for pattern in patterns]
    years = not wordy and d.chance(0.25)
    names: list[Cell] = [
        (str(2010 + x) if years else write.within(d.pick(4, 8, 14)), 1, 1) for x in range(count - 1)
    ]
    corner = d.pick(write.phrase(1, 2), write.phrase(1, 1), "")
    rows: list[list[Cell]] = [[(corner, 1, 1), *names]]
    if count > 3 and d.chance(0.35):
        cut = d.rng.randint(1, count - 2)
        rows = [
            [(corner, 2, 1), (write.phrase(1, 2), 1, cut), (write.phrase(1, 2), 1, count - 1 - cut)],
            names,
        ]
    heads, groups, gaps = len(rows), d.pick("", "", "", "rows", "titles"), d.pick(0, 0, 0.05, 0.25)

    def cell(pattern: str) -> Cell:
        if d.chance(gaps):
            return d.pick("", "", "–"), 1, 1
        if pattern == "text":
            return d.pick(write.phrase(1, 8), write.prose(d.rng.uniform(20, 110))), 1, 1
        return write.surname() if pattern == "word" else write.digits(pattern), 1, 1

    longest = d.pick(1, 3, 3, 6) if width / count > 6 else 2
    while len(rows) < max(heads + 2, height / (4.5 if wordy else 1.9) * 0.9):
        size = d.rng.randint(2, 4) if groups else 1
        if groups == "titles":
            rows.append([(write.phrase(), 1, count)])
        for index in range(size):
            stub: list[Cell] = [(write.phrase(1, longest), size if groups == "rows" else 1, 1)]
            rows.append(stub * (groups != "rows" or index == 0) + [cell(pattern) for pattern in patterns])
    extent = d.pick("width:100%;", "width:100%;", "margin:0 auto;min-width:60%;")
    return grid(
        d, rows, aligns, heads, f"{extent}{d.pick('', '', d.display)}font-size:{d.pick(d.small, 1):.2f}em;"
    )


def captioned_table(d: Design, width: float, height: float) -> str:
    parts = [caption(d, d.table) * d.chance(0.8), table(d, width, height)]
    if d.chance(0.2):
        parts.reverse()
    elif d.chance(0.3):
        parts.append(
            block(
                "caption",
                f"{d.write.term('source')} {d.write.prose(60)}",
                f"{LEFT}font-size:.82em;margin-top:.4em;",
            )
        )
    return div("".join(parts), "margin:.9em 0;", "float")
