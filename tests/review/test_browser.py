import signal

import pytest
from click.testing import CliRunner
from PIL import Image
from selenium.webdriver import ActionChains, Keys

import ocrfuse
from ocrfuse.cli import main
from ocrfuse.model import Font
from tests.review.browser import CHROMIUM, DRIVER, press, reviewing, settle, start_chromium, until, visit
from tests.review.runs import finished_run, fused_run, mixed_page, typeset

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
        preview = find(browser, "#preview").text
        assert "roek → rock" in preview and "2 glyphs on 1 page will change" in preview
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


def texts(browser, selector):
    return [node.text for node in browser.find_elements("css selector", selector)]


def click(browser, selector):
    find(browser, selector).click()
    settle(browser)


def test_an_operator_types_in_a_table_and_an_unread_line_and_rearranges_the_blocks(browser, tmp_path):
    page = mixed_page()
    page.words[1].font = Font(italic=True)
    out = finished_run(tmp_path, {"p1": page}, "txt,csv,md")
    with reviewing(out) as address:
        visit(browser, f"{address}#page/0")
        assert texts(browser, "#text th") == ["Year", "Rye", "Oats"]
        assert find(browser, "#text .italic").value_of_css_property("font-style") == "italic"

        click(browser, "#marks .unread")
        press(browser, "in the year", Keys.ENTER)
        assert not browser.find_elements("css selector", ".unread")
        click(browser, "#text td span")
        press(browser, Keys.ALT, Keys.RIGHT)
        press(browser, "11", Keys.ENTER)
        assert texts(browser, "#text td") == ["1901", "11", "7", "1902", "15", "9"]

        press(browser, Keys.CONTROL, "b")
        press(browser, Keys.HOME, "7", Keys.DOWN, Keys.DOWN, "0")
        assert find(browser, "#block-name").text == "Advertisement · 2 words"
        assert texts(browser, "#roles kbd") == list("1234567890")
        press(browser, "2", Keys.SHIFT, Keys.UP)
        assert find(browser, "#block-name").text == "Heading · 2 words"
        press(browser, Keys.SHIFT, Keys.UP)
        assert "margin" in find(browser, "#toast").text
        click(browser, '#marks [data-block="4"]')
        press(browser, Keys.DELETE, Keys.END, "6", Keys.UP, Keys.DELETE)
        assert not browser.find_elements("css selector", "#text table")
        press(browser, Keys.CONTROL, "z")
        assert find(browser, "#block-name").text == "Table · 3 rows"
        press(browser, "m")
        press(browser, "3", Keys.ENTER)
        press(browser, Keys.ENTER)
        assert field(browser) == "Year"
        [refused_move] = (
            entry["message"] for entry in browser.get_log("browser") if address in entry["message"]
        )
        assert "400" in refused_move

    table = "| Year | Rye | Oats |\n| --- | --- | --- |\n| 1901 | 11 | 7 |\n| 1902 | 15 | 9 |"
    assert (out / "book.md").read_text() == f"## Mill news\n\n{table}\n\nan example of it in the year\n"
    assert "1901,11,7" in (out / "p1.table1.csv").read_text()


def test_fused_pages_are_shown_on_scans_of_another_resolution(browser, tmp_path):
    out = fused_run(tmp_path, {name: typeset("tbe cat") for name in ("p1", "p2", "p3")})
    (scans := tmp_path / "scans").mkdir()
    Image.new("L", (1500, 900), 255).save(scans / "p1.png")
    Image.new("L", (300, 500), 255).save(scans / "p2.png")
    with reviewing(out, "--scans", scans) as address:
        visit(browser, f"{address}#page/0")
        until(browser, lambda: find(browser, "#scan").get_property("naturalWidth") == 1500)
        scan, word = find(browser, "#scan").rect, find(browser, '#marks [data-index="0"]').rect
        assert (word["x"] + word["width"] / 2 - scan["x"]) / scan["width"] == pytest.approx(0.07, abs=0.005)
        assert not find(browser, "#scan-problem").is_displayed()
        click(browser, '#marks [data-index="0"]')
        press(browser, "the", Keys.ENTER, Keys.PAGE_DOWN)
        until(browser, lambda: "other proportions" in find(browser, "#scan-problem").text)
        press(browser, Keys.PAGE_DOWN)
        until(browser, lambda: "has no scan named p3" in find(browser, "#scan-problem").text)
        browser.get_log("browser")  # so that the missing scan is not charged to another test
    assert (out / "p1.txt").read_text() == "the cat\n"
