"""One headless Chromium that sets page after page."""

import base64
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from selenium import webdriver

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --hide-scrollbars --disable-lcd-text "
    "--font-render-hinting=none --disable-partial-raster"
)


class Browser:
    def __init__(self, driver: webdriver.Chrome) -> None:
        self._driver = driver
        driver.get("data:text/html,<!doctype html>")
        driver.set_script_timeout(300)
        css, script = (Path(__file__).with_name(name).read_text("utf-8") for name in ("page.css", "page.js"))
        driver.execute_script("document.head.innerHTML = arguments[0]", f"<style>{css}</style>")
        driver.execute_script(script)

    def measure(self, html: str, width: int, height: int) -> list[dict[str, Any]]:
        """Sets the page, and gives its blocks in the order of the markup."""
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self._driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        return json.loads(self._driver.execute_script("return setPage(arguments[0])", html))

    def image(self) -> NDArray[Any]:
        """Of the page that was measured last."""
        shot = self._driver.execute_cdp_cmd("Page.captureScreenshot", {"optimizeForSpeed": True})
        return np.asarray(cv2.imdecode(np.frombuffer(base64.b64decode(shot["data"]), np.uint8), 0))


@contextmanager
def open_browser() -> Iterator[Browser]:
    chromium, chromedriver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and chromedriver):
        raise SystemExit("chromium or chromedriver is missing: install chromium and chromium-driver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in _FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    # Given the driver's path, Selenium does not start its manager, which downloads and sends statistics.
    with webdriver.Chrome(options, webdriver.ChromeService(chromedriver)) as driver:
        yield Browser(driver)
