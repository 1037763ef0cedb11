"""Where a PDF page, as PDFium shows it, lies in the page's own coordinates."""

from decimal import Decimal

import numpy as np
import pikepdf
from pikepdf import Array, Matrix, Name, Rectangle

_LETTER = Rectangle(0, 0, 612, 792)  # for a page that states no size
# By quarter turns of /Rotate: from the unit square as shown, y downwards, to that of the stored page.
_UNTURNED = [
    Matrix(1, 0, 0, -1, 0, 1),
    Matrix(0, 1, 1, 0, 0, 0),
    Matrix(-1, 0, 0, 1, 1, 0),
    Matrix(0, -1, -1, 0, 1, 1),
]


def from_pixels(pdf_page: pikepdf.Page, width: float, height: float) -> Matrix:
    """From a picture of the page that has this size, to the page's coordinates."""
    area = shown_area(pdf_page)
    turn = _UNTURNED[int(pdf_page.obj.get(Name.Rotate, 0) / 90) % 4]
    placing = Matrix(area.width, 0, 0, area.height, area.llx, area.lly)
    return Matrix().scaled(1 / width, 1 / height) @ turn @ placing


def shown_area(pdf_page: pikepdf.Page) -> Rectangle:
    media = rectangle(pdf_page.obj.get(Name.MediaBox)) or _LETTER
    return media & (rectangle(pdf_page.obj.get(Name.CropBox)) or media)


def rectangle(given: object) -> Rectangle | None:
    """None if it is empty or malformed. Viewers then act as if it were absent."""
    sides = list(given) if isinstance(given, Array) else []
    if len(sides) != 4 or not all(isinstance(side, int | Decimal) for side in sides):
        return None
    (left, right), (bottom, top) = sorted(map(float, sides[::2])), sorted(map(float, sides[1::2]))
    return Rectangle(left, bottom, right, top) if left < right and bottom < top else None


def inverse(matrix: Matrix) -> Matrix:
    """`Matrix.inverse` gets the translation wrong in pikepdf 9 to 10.13 at least."""
    square = np.column_stack([np.reshape(matrix.shorthand, (3, 2)), (0, 0, 1)])
    return Matrix(*np.linalg.inv(square)[:, :2].ravel().tolist())
