"""Writes pages with their reading order and roles: `python -m corpora.generator.browser OUT`."""

import argparse
import json
import random
from pathlib import Path

import cv2

from corpora.generator.browser.chromium import open_browser
from corpora.generator.browser.damage import damaged
from corpora.generator.browser.design import check_fonts
from corpora.generator.browser.pages import KINDS, draw


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="gets SEED.jpg and SEED.json; pages that it has are skipped")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--kind", choices=KINDS, default="", help="draw only this kind")
    parser.add_argument("--clean", action="store_true", help="do no damage, and write SEED.png")
    arguments = parser.parse_args()
    check_fonts()
    arguments.out.mkdir(parents=True, exist_ok=True)
    cv2.setNumThreads(1)
    with open_browser() as browser:
        for seed in range(arguments.first, arguments.first + arguments.count):
            path = arguments.out / f"{seed:06}.json"
            if path.exists():
                continue
            image, truth = draw(browser, seed, arguments.kind)
            rng = random.Random(f"damage {seed}")
            if arguments.clean:
                encoded, suffix = cv2.imencode(".png", image)[1], ".png"
            else:
                image, truth = damaged(rng, image, truth)
                encoded, suffix = (
                    cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, rng.randint(60, 90)])[1],
                    ".jpg",
                )
            path.with_suffix(suffix).write_bytes(encoded.tobytes())
            # The truth comes last and whole, so that a page that has one is complete.
            partial = path.with_suffix(".part")
            partial.write_text(json.dumps(truth, ensure_ascii=False, separators=(",", ":")), "utf-8")
            partial.replace(path)


if __name__ == "__main__":
    main()
