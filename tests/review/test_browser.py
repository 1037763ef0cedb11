import signal

import pytest
from click.testing import CliRunner
from selenium.webdriver import ActionChains, Keys

import ocrfuse
from ocrfuse.cli import main
from tests.review.browser import CHROMIUM, DRIVER, press, reviewing, settle, start_chromium, until, visit
from tests.review.runs import finished_run, typeset

pytestmark = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs chromium and chromedriver")

MARKUP = "<img/src=x>"
OTHERS = ["a cold coach can catch", "each cat once on a cot"]
DOUBTS = {
    "tbe": (0.1, "the"),
    "loo": (0.15, "lo0"),
    "inside": (0.2, None),
    "hou": (0.25, None),
    "odd": (0.3, "add"),
    "~": (0.35, None),
}


@pytest.fixture(scope="module")
def browser():
    with start_chromium() as browser:
        yield browser


def find(browser, selector):
    return browser.find_element("css selector", selector)


def field(browser):
    return find(browser, "#field").get_property("value")


def test_an_operator_corrects_a_run_and_finds_it_corrected_after_a_crash(browser, tmp_path):
    first = typeset("tbe odd hou se ~", f"inside loo {MARKUP}", doubts=DOUBTS)
    pages = {"p1": first, "p2": typeset(*OTHERS, "a eool roek")}
    out = finished_run(tmp_path, pages, printed=pages | {"p2": typeset(*OTHERS, "a cool rock")})
    assert CliRunner().invoke(main, ["glyphs", str(out)]).exit_code == 0

    with reviewing(out, ending=signal.SIGKILL) as address:
        visit(browser, address)
        assert [row.text for row in browser.find_elements("css selector", "a.row .name")] == ["p1", "p2"]
        find(browser, ".primary").click()
        until(browser, lambda: field(browser) == "tbe")
        assert MARKUP in find(browser, "#text").text and not browser.find_elements(
            "css selector", "#text img"
        )
        until(browser, lambda: find(browser, "#scan").get_property("naturalWidth"))

        # In one burst, as a quick typist's keys come before the answers do.
        press(browser, Keys.F2, "100", Keys.ENTER, "in side", Keys.ENTER)
        press(browser, Keys.END, Keys.DELETE)
        assert field(browser) == "house"
        press(browser, Keys.ENTER, Keys.F2)
        assert "add" in find(browser, "#text").text
        press(browser, Keys.CONTROL, "z")
        assert field(browser) == "odd"
        press(browser, Keys.ENTER, Keys.DELETE, Keys.ENTER)
        assert find(browser, "#toast").text == "The queue is empty"

        visit(browser, f"{address}#classes")
        assert len(browser.find_elements("css selector", "#members .suspect")) == 2
        press(browser, "x", Keys.ENTER, Keys.ENTER)
        assert find(browser, "#label").get_property("value") == "x"
        press(browser, Keys.CONTROL, "z")
        press(browser, "c", Keys.ENTER)
        assert "roek → rock" in find(browser, "#preview").text
        press(browser, Keys.ENTER)
        assert not browser.find_elements("css selector", "#members .suspect")
        assert browser.get_log("browser") == []

    with reviewing(out) as address:
        visit(browser, f"{address}#page/0")
        assert find(browser, "#text").text.startswith("the odd house")
        dragging = (
            ActionChains(browser, duration=0).move_to_element(find(browser, "#paper")).key_down(Keys.SHIFT)
        )
        dragging.click_and_hold().move_by_offset(90, 30).release().key_up(Keys.SHIFT).perform()
        settle(browser)
        press(browser, "missed", Keys.ENTER)

    one, two = (ocrfuse.read(out / f"{name}.alto.xml").pages[0] for name in pages)
    assert one.text == f"the odd house\nin side 100 {MARKUP}\nmissed"
    assert [word.text for word in one.words if word.confidence < 1] == [MARKUP]
    assert two.lines[-1].text == "a cool rock"
    assert ocrfuse.read(out / "truth/p1.gt.xml").text == "the odd house\nmissed"
