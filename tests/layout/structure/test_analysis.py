from tests.layout.pages import paper, structured


def test_a_page_with_only_a_dark_border_is_blank():
    pixels = paper()
    pixels[:, :60] = pixels[-40:] = 20
    page = structured([], pixels)
    assert (page.role, page.regions) == ("BlankPage", [])
