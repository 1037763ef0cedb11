"""A form with every kind of sign that no engine reads, drawn in any face and size."""

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

# `~` is a row of dots, `≈` one of spaced dots, and what stands in braces is typed one to a box.
FORM = [
    "Please tick what you want and send it back",
    "☒ Morning paper",
    "☐ Evening paper",
    "Paid ☑ yes ☐ no ■ later",
    "Member number {40718}",
    "Town {MILLBROOK  }",
    "Opening march ~ Town Band",
    "Vote of thanks. ≈ 12",
    "Well... we waited... and DOOR 10 opened",
    "• mend the outer steps",
    "• paint a lamp house",
    "• Dredge the inner basin",
    "• some more names",
]
READ = [
    " ".join(row.translate({ord("☑"): "☒", ord("■"): "☒"} | dict.fromkeys(map(ord, "~≈{}"))).split())
    for row in FORM
]


def draw_form(face, size, seed=0, noise=0, skew=0.0):
    font = ImageFont.truetype(face, size)
    random = np.random.default_rng(seed)
    image = Image.new("L", (32 * size, round(2.1 * size * (len(FORM) + 2))), 255)
    pen, stroke, space = ImageDraw.Draw(image), max(size // 16, 1), font.getlength(" ")
    side, indent = size * random.uniform(0.65, 0.95), size * random.uniform(0.2, 1.5)
    for number, row in enumerate(FORM):
        x, y = 3.0 * size, 2.1 * size * (number + 1.5)
        for word in row.replace("  }", "__}").split():
            if word in "☐☒☑■":
                top, right, bottom = y - 0.35 * size - side / 2, x + side, y - 0.35 * size + side / 2
                pen.rectangle((x, top, right, bottom), 0 if word == "■" else None, 0, stroke)
                if word == "☒":
                    pen.line((x, top, right, bottom), 0, stroke)
                    pen.line((x, bottom, right, top), 0, stroke)
                if word == "☑":
                    tick = [(0.2, 0.5), (0.45, 0.8), (1.15, -0.15)]
                    pen.line([(x + a * side, top + b * side) for a, b in tick], 0, stroke + 1)
                x = right + 0.45 * size
            elif word[0] == "{":
                x += size
                for character in word[1:-1]:
                    pen.rectangle(
                        (x, y - 1.1 * size, x + 1.3 * size + stroke, y + 0.45 * size), None, 0, stroke
                    )
                    pen.text((x + 0.68 * size, y), character.strip("_"), 0, font, "ms")
                    x += 1.3 * size
            elif word in "~≈":
                for dot in np.arange(x, 20 * size, font.getlength("." if word == "~" else ".  ")):
                    pen.text((dot, y), ".", 0, font, "ls")
                x = 20.7 * size
            else:
                pen.text((x, y), word, 0, font, "ls")
                x += font.getlength(word) + space + indent * (word == "•")
    image = image.rotate(skew, Image.Resampling.BICUBIC, fillcolor=255)
    if not noise:
        return image
    grey = 30 + 0.8 * np.array(image.filter(ImageFilter.GaussianBlur(size / 45)))
    return Image.fromarray((grey + random.normal(0, noise, grey.shape)).clip(0, 255).astype(np.uint8))
