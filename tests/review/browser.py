"""Headless Chromium, and `ocrfuse review` as a process of its own."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1440,1040",
]
PATIENCE = 120
CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    # Given the driver's path, Selenium does not start its manager, which downloads and sends statistics.
    return webdriver.Chrome(options, webdriver.ChromeService(DRIVER))


def until(browser, condition):
    return WebDriverWait(browser, PATIENCE, 0.05).until(lambda _: condition())


def settle(browser):
    until(browser, lambda: browser.execute_script("return document.body.ariaBusy === 'false'"))


def press(browser, *keys):
    browser.switch_to.active_element.send_keys(*keys)
    settle(browser)


def visit(browser, address):
    browser.get("about:blank")
    browser.get(address)
    settle(browser)


@contextmanager
def reviewing(folder, *flags, ending=signal.SIGTERM):
    """Gives the address."""
    command = [sys.executable, "-m", "ocrfuse", "review", "--no-browser", folder, *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(word for word in server.stdout.readline().split() if word.startswith("http"))
        finally:
            server.send_signal(ending)
        assert server.wait() == (-ending if ending == signal.SIGKILL else 0)
