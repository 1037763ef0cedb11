"""Photographs, drawings, charts and diagrams."""

import base64
import math

import cv2
import numpy as np

from corpora.generator.browser.blocks import caption
from corpora.generator.browser.design import Design
from corpora.generator.browser.markup import BOLD, CENTRE, LEFT, RIGHT, block, div, row

_GREYS = ("#333", "#999", "#666", "#ccc", "#777", "#bbb")


def photograph(d: Design, width: float, height: float, css: str = "") -> str:
    """Shapes under clouds of noise, or their outlines as in an engraving."""
    noise = np.random.default_rng(d.rng.getrandbits(32))
    scale = min(d.size, 420 / max(width, height))
    w, h = max(8, int(width * scale)), max(8, int(height * scale))
    tones = np.full((h, w), noise.uniform(60, 200), np.float32)
    for _ in range(d.rng.randint(4, 30)):
        centre, tone = noise.uniform(0, (w, h)), noise.uniform(10, 245)
        reach = noise.uniform(0.03, 0.35, 2) * (w, h)
        if d.chance(0.5):
            cv2.ellipse(tones, (tuple(centre), tuple(2 * reach), d.rng.uniform(0, 180)), (tone,), -1)
        else:
            cv2.fillPoly(tones, [(centre + noise.uniform(-1, 1, (4, 2)) * reach).astype(np.int32)], (tone,))
    shades = cv2.GaussianBlur(tones, (0, 0), d.rng.uniform(0.5, 3))
    for cells in (4, 12, 40, 130):
        cloud = noise.normal(0, d.rng.uniform(10, 60) / cells**0.35, (cells, cells)).astype(np.float32)
        shades = shades + cv2.resize(cloud, (w, h), interpolation=cv2.INTER_CUBIC)
    image = shades.clip(0, 255).astype(np.uint8)
    if d.chance(0.7 if d.old else 0.15):
        hatching = (np.add.outer(np.arange(h), np.arange(w) * d.pick(0, 1)) % 4 * 40 + 10 > image) & d.chance(
            0.7
        )
        image = np.where(hatching | (cv2.Canny(image, 30, 90) > 0), 20, 255).astype(np.uint8)
    data = base64.b64encode(cv2.imencode(".jpg", image)[1].tobytes()).decode()
    picture = f'<img src="data:image/jpeg;base64,{data}" style="width:100%;height:100%">'
    return block(
        "illustration", picture, f"flex:none;width:{width:.2f}em;max-width:100%;height:{height:.2f}em;{css}"
    )


def _label(text: str, x: float, y: float, width: float, align: str = CENTRE) -> str:
    """`x` is its left edge and `y` its middle."""
    place = f"position:absolute;left:{x:.2f}em;top:{y - 0.5:.2f}em;width:{width:.2f}em;line-height:1;"
    return block(
        "label", f'<span style="font-size:.85em">{text}</span>', place + align + "white-space:nowrap;"
    )


def _rectangle(x: float, y: float, width: float, height: float, fill: str, stroke: str = "none") -> str:
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}" stroke="{stroke}"/>'


def _path(points: list[tuple[float, float]], stroke: str = "#000", width: float = 0.07) -> str:
    listed = " ".join(f"{x:.2f},{y:.2f}" for x, y in points)
    return f'<polyline points="{listed}" fill="none" stroke="{stroke}" stroke-width="{width}"/>'


def _plot(d: Design, width: float, height: float) -> tuple[str, str]:
    """Bars, lines or points between axes."""
    series, titled, kind = (
        d.rng.randint(1, 3),
        d.chance(0.4),
        d.pick("bars", "bars", "lines", "lines", "points"),
    )
    beside = series > 1 and width > 26 and d.chance(0.5)
    left, top, right = 3, 0.8 + 1.6 * titled, width - (8 if beside else 0.6)
    bottom = height - (1.6 if beside else 3.2)
    labels = _label(d.write.within(width), 0, 0.7, width, CENTRE + BOLD) * titled
    shapes = _path([(left, top), (left, bottom), (right, bottom)])
    ticks, unit, grid = (
        max(2, min(d.rng.randint(4, 8), int((bottom - top) / 1.3))),
        d.pick(0.1, 1, 5, 10, 20, 250),
        d.chance(0.5),
    )
    for index in range(ticks + 1):
        y = top + (bottom - top) * index / ticks
        labels += _label(f"{(ticks - index) * unit:g}", 0, y, left - 0.4, RIGHT)
        shapes += _path([(left - 0.2, y), (right if grid else left, y)], "#999", 0.05)
    named = d.chance(0.3)
    count = max(2, min(d.rng.randint(4, 12), int((right - left) / (6.5 if named else 2.8))))
    step, first = (right - left) / count, d.pick(0, 1, 1990, 2008)
    for index in range(count):
        labels += _label(
            d.write.within(6) if named else str(first + index), left + index * step, bottom + 0.9, step
        )
    for number in range(series):
        level = d.rng.uniform(0.25, 0.7)
        points = [
            (left + (index + 0.5) * step, bottom - (bottom - top) * (level + d.rng.uniform(-0.22, 0.22)))
            for index in range(count)
        ]
        shapes += _path(points, _GREYS[number], 0.14) * (kind == "lines")
        for x, y in points:
            bar = 0.7 * step / series
            if kind == "bars":
                shapes += _rectangle(x - 0.35 * step + number * bar, y, bar, bottom - y, _GREYS[number])
            for _ in range({"bars": 0, "lines": 1, "points": 6}[kind]):
                spread = 0.4 * (kind == "points")
                shapes += _rectangle(
                    x - 0.15 + d.rng.gauss(0, spread),
                    y - 0.15 + d.rng.gauss(0, spread),
                    0.3,
                    0.3,
                    _GREYS[number],
                )
        x, y = (right + 0.8, top + 1 + 1.4 * number) if beside else (left + number * 7.5, height - 0.7)
        if series == 1:
            labels += _label(d.write.within(width * 0.7), left, y, right - left)
        elif x + 6.5 < width:
            shapes += _rectangle(x, y - 0.3, 0.7, 0.7, _GREYS[number])
            labels += _label(d.write.within(8), x + 1, y, 5, LEFT)
    return shapes, labels


def _bars(d: Design, width: float, height: float) -> tuple[str, str]:
    """Lying bars, each between its name and its value."""
    count = max(2, int(height / d.rng.uniform(1.4, 2.6)))
    step, left, shapes, labels = height / count, max(7, width * 0.3), "", ""
    for index in range(count):
        share, y = d.rng.uniform(0.05, 1), (index + 0.5) * step
        length = share * (width - left - 3)
        shapes += _rectangle(left, y - 0.3 * step, length, 0.6 * step, "#777")
        labels += _label(d.write.within(left * 1.5), 0, y, left - 0.4, RIGHT)
        labels += _label(f"{share * 60:.0f}%", left + length + 0.4, y, 2.4, LEFT)
    return shapes, labels


def _pie(d: Design, width: float, height: float) -> tuple[str, str]:
    radius = min(height, width - 9) * 0.45
    x, y, shapes, labels, angle = (width - 9) / 2, height / 2, "", "", 0.0
    weights = [d.rng.uniform(1, 3) for _ in range(d.rng.randint(3, 5))]
    for index, weight in enumerate(weights):
        share = weight / sum(weights)
        arc = (angle + math.tau * share * part / 20 for part in range(21))
        points = " ".join(f"{x + radius * math.cos(a):.2f},{y + radius * math.sin(a):.2f}" for a in arc)
        shapes += f'<polygon points="{x},{y} {points}" fill="{_GREYS[index]}" stroke="#fff"/>'
        angle += math.tau * share
        line = y + 1.3 * (index - len(weights) / 2 + 0.5)
        shapes += _rectangle(width - 9, line - 0.3, 0.7, 0.7, _GREYS[index])
        labels += _label(f"{d.write.within(7)} {share:.0%}", width - 8, line, 8, LEFT)
    return shapes, labels


def _diagram(d: Design, width: float, height: float) -> tuple[str, str]:
    """Boxes joined by lines."""
    across, down = max(1, min(5, int(width / 9))), max(2, min(5, int(height / 4)))
    w, h, links, boxes, labels = width / across, height / down, "", "", ""
    centres = [
        ((i + 0.5) * w, (j + 0.5) * h)
        for j in range(down)
        for i in range(across)
        if i == across // 2 or d.chance(0.7)
    ]
    for index, (x, y) in enumerate(centres):
        links += _path([d.pick(*centres[max(0, index - 2) : index or 1]), (x, y)])
        boxes += _rectangle(x - 0.42 * w, y - 1.1, 0.84 * w, 2.2, d.pick("#fff", d.tint), "#000")
        labels += _label(d.write.within(w * 1.2), x - w / 2, y, w)
    return links + boxes, labels


def chart(d: Design, width: float, height: float) -> str:
    height = max(height, 9)
    shapes, labels = d.pick(_plot, _plot, _plot, _plot, _bars, _pie, _diagram, _diagram)(d, width, height)
    drawing = (
        f'<svg viewBox="0 0 {width} {height}" width="100%" height="100%" stroke-width=".07">{shapes}</svg>'
    )
    css = f"position:relative;flex:none;width:{width:.2f}em;height:{height:.2f}em;margin:0 auto;"
    css += d.face("sans")
    return block("illustration", drawing + labels, css + "outline:1px solid #777;" * d.chance(0.2))


def figure(d: Design, width: float, height: float, charts: float = 0.6, labelled: bool = True) -> str:
    """One picture with its caption, or a few side by side."""
    count = d.pick(1, 1, 2, 2, 3 if width > 48 else 1) if width > 32 else 1
    each = (width - 1.5 * (count - 1)) / count * d.pick(0.99, 0.99, 0.85)
    drawn, own = d.chance(charts) and each > 14, count > 1 and d.chance(0.5)
    label, parts = d.figure * labelled, []
    for index in range(count):
        picture = chart(d, each, height) if drawn else photograph(d, each, height, "margin:0 auto;")
        letter = block(
            "caption", f"({'abc'[index]}) {d.write.phrase()}", f"{CENTRE}font-size:.88em;margin-top:.3em;"
        )
        parts.append(
            div(
                picture + (caption(d, label) if own else letter * (count > 1 and labelled)),
                f"width:{each:.2f}em",
            )
        )
    whole = [row(parts, "justify-content:space-around;"), caption(d, label) * (not own and d.chance(0.9))]
    return div("".join(whole[:: -1 if drawn and d.chance(0.25) else 1]), "margin:.8em 0;", "float")


def inset(d: Design, width: float) -> str:
    """A picture that the text runs round."""
    side, own = d.pick("left", "right"), width * d.rng.uniform(0.3, 0.5)
    picture = photograph(d, own, own * d.rng.uniform(0.6, 1.3)) + caption(d, "") * (own > 9 and d.chance(0.6))
    return div(
        picture, f"float:{side};clear:both;width:{own:.2f}em;margin:.4em .9em;margin-{side}:0;", "note"
    )
