"""What a block or a region is on its page."""

from enum import StrEnum


class Role(StrEnum):
    """The roles that ocrfuse gives. Each equals its text, and a file from elsewhere may hold any other."""

    PARAGRAPH = "paragraph"
    HEADING = "heading"
    LIST_ITEM = "list-item"  # its bullet or number is its first word
    CAPTION = "caption"
    LABEL = "label"  # text inside a picture or a chart; it comes between the picture and its caption
    FOOTNOTE = "footnote"
    MARGINAL_NOTE = "marginal-note"
    ADVERTISEMENT = "advertisement"
    TABLE = "table"
    # In the top or the bottom margin.
    RUNNING_TITLE = "running-title"
    PAGE_NUMBER = "page-number"
    FOOTER = "footer"
    SIGNATURE = "signature"  # the printer's mark of a gathering
    CATCHWORD = "catchword"
    # Without text.
    ILLUSTRATION = "illustration"  # also of a region that holds a picture, its labels and its caption
    FORMULA = "formula"
    MUSIC = "music"
    ORNAMENT = "ornament"
    RULE = "rule"
    STAMP = "stamp"
    DROP_CAPITAL = "drop-capital"
    ILLEGIBLE = "illegible"  # a line of text that could not be read


FURNITURE = frozenset({Role.RUNNING_TITLE, Role.PAGE_NUMBER, Role.FOOTER, Role.SIGNATURE, Role.CATCHWORD})
NOTATIONS = frozenset({Role.FORMULA, Role.MUSIC})  # they are kept as pictures, and not read
# A page's role, in ALTO's words: nothing is printed on it, or nothing but its margins.
BLANK_PAGE, BLANK_BODY = "BlankPage", "BlankPrintSpace"
