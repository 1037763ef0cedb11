"""PAGE XML, PRImA's format."""

# The schema demands an outline. An element whose own is unknown has its parent's, and this in `comments`.
UNPLACED = "position unknown"

# A field of `Font`, and its attribute in TextStyle.
FONT_STYLES = {
    "bold": "bold",
    "italic": "italic",
    "underline": "underlined",
    "small_caps": "smallCaps",
    "subscript": "subscript",
    "superscript": "superscript",
}

# By kind of region: the roles that PAGE has another word for.
TYPE_OF_ROLE = {
    "TextRegion": {
        "running-title": "header",
        "marginal-note": "marginalia",
        "catchword": "catch-word",
        "signature": "signature-mark",
    },
    "GraphicRegion": {"ornament": "decoration", "drop-capital": "decoration"},
}
