"""ALTO, the Library of Congress's format."""

from ocrfuse.model import Area

# In the schema's order, which is not the reading order.
SPACES = {
    Area.TOP_MARGIN: "TopMargin",
    Area.LEFT_MARGIN: "LeftMargin",
    Area.RIGHT_MARGIN: "RightMargin",
    Area.BOTTOM_MARGIN: "BottomMargin",
    Area.BODY: "PrintSpace",
}

# A field of `Font`, and its word in FONTSTYLE.
FONT_STYLES = {
    "bold": "bold",
    "italic": "italics",
    "underline": "underline",
    "small_caps": "smallcaps",
    "subscript": "subscript",
    "superscript": "superscript",
}
