import cv2
import numpy as np

from tests.layout.pages import line, structured

TEXT = "{} il y avait dans la ville un homme"  # 350 pixels wide
LEFT = 50, 430, 810


def column(name, number, top, count):
    return [line(TEXT.format(name), LEFT[number], top + 24 * row) for row in range(count)]


def order(page):
    return list(dict.fromkeys(line.words[0].text for line in page.lines))


def test_the_columns_of_interlocking_articles_follow_their_headlines():
    lines = [
        line("Tempete sur toute la cote nord", 100, 50, 42),
        line("Greve des dockers dans le port", 480, 480, 42),
    ]
    lines += column("a1", 0, 120, 13) + column("a2", 1, 120, 13) + column("b1", 2, 50, 16)
    lines += [line("Un feu au quai", 70, 480, 42), *column("c1", 0, 550, 13)]
    lines += column("d1", 1, 550, 13) + column("d2", 2, 550, 13)
    text = " ".join(order(structured(lines, np.full((1000, 1200), 255, np.uint8))))
    assert all(article in text for article in ("Tempete a1 a2", "Un c1", "Greve d1 d2"))


def test_a_boxed_advert_is_read_whole():
    pixels = np.full((1000, 1200), 255, np.uint8)
    cv2.rectangle(pixels, (425, 340), (1165, 520), 0, 3)
    advert = [
        line(f"ad{row} le meilleur savon de la ville est en vente partout", 500, 370 + 44 * row)
        for row in range(3)
    ]
    lines = column("a1", 0, 50, 30) + advert
    for number in (1, 2):
        lines += column(f"t{number}", number, 50, 11) + column(f"b{number}", number, 554, 9)
    page = structured(lines, pixels)
    assert "ad0 ad1 ad2" in " ".join(order(page))
