"""ALTO, the Library of Congress's format."""

from ocrfuse.formats.words import style_names
from ocrfuse.model import Area

# In the schema's order, which is not the reading order.
SPACES = {
    Area.TOP_MARGIN: "TopMargin",
    Area.LEFT_MARGIN: "LeftMargin",
    Area.RIGHT_MARGIN: "RightMargin",
    Area.BOTTOM_MARGIN: "BottomMargin",
    Area.BODY: "PrintSpace",
}

FONT_STYLES = style_names(italic="italics", small_caps="smallcaps")
BLOCKS = ("TextBlock", "Illustration", "GraphicalElement", "ComposedBlock")
