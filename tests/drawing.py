"""Pages that tests draw for the real engines, and one run that reads many of them."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import ocrfuse
from ocrfuse.model import Box

PROSE = [
    "Seven boats came into the quiet harbour",
    "before morning light touched those roofs",
    "and nobody watched their tired crews land",
]


class Drawing:
    def __init__(self, width=900, height=700, paper=255):
        self.image = Image.new("L", (width, height), paper)
        self.pen = ImageDraw.Draw(self.image)

    @property
    def pixels(self):
        return np.array(self.image)

    def text(self, text, left, top, size=30, ink=0, quarters=0):
        """Returns the box of its ink."""
        font = ImageFont.load_default(size)
        stamp = Image.new("L", (round(font.getlength(text)) + size, 2 * size))
        ImageDraw.Draw(stamp).text((0, 0), text, 255, font)
        stamp = stamp.rotate(90 * quarters, expand=True)
        stamp = stamp.crop(stamp.getbbox()) if quarters else stamp
        self.image.paste(ink, (left, top), stamp)
        x0, y0, x1, y1 = stamp.getbbox()
        return Box(left + x0, top + y0, left + x1, top + y1)

    def prose(self, left=120, top=80, **style):
        for row, text in enumerate(PROSE):
            self.text(text, left, top + 44 * row, **style)
        return self


def read_all(folder, images, **settings):
    """By name: the page that was read and its report. One run loads the engines once for all."""
    (scans := folder / "scans").mkdir()
    for name, image in images.items():
        image.save(scans / f"{name}.png")
    report = ocrfuse.run(scans, **{"output": folder / "out", "format": "layout", "jobs": 1} | settings)
    assert report.exit_code == 0
    return {
        page.name: (ocrfuse.read(folder / "out" / f"{page.name}.layout.xml").pages[0], page)
        for page in report.pages
    }
