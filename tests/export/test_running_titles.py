from ocrfuse.export.running_titles import with_running_titles_checked
from ocrfuse.model import Area, Block, Box, Line, Page, Region, Word


def page(text, role, number=None):
    def region(text, role):
        area = Area.BODY if role in ("heading", "paragraph") else Area.TOP_MARGIN
        return Region([Block([Line([Word(text)])], role=role, box=Box(0, 0, 90, 10))], area)

    return Page(
        [region(number, "page-number")] * bool(number) + [region(text, role), region("x", "paragraph")]
    )


def roles(*pages):
    return [
        next(block.role for block in made.blocks if block.role != "page-number")
        for made in with_running_titles_checked(pages)
    ]


def test_a_title_that_does_not_recur_is_a_heading_unless_a_page_number_stands_beside_it():
    texts = [("THE MILL",), ("THE RIVER",), ("THE MlLL",), ("A FLOOD", "12")]
    assert roles(*(page(text, "running-title", *number) for text, *number in texts)) == [
        *("running-title", "heading", "running-title", "running-title")
    ]


def test_a_heading_that_recurs_before_and_after_is_a_running_title():
    mill = [page("THE MILL", role) for role in ("heading", "running-title", "heading", "running-title")]
    assert roles(*mill) == ["heading", *["running-title"] * 3]
    assert roles(*(page(f"Chapter {number}", "heading") for number in ("I", "II", "III"))) == ["heading"] * 3
