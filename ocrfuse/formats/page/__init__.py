"""PAGE XML, PRImA's format."""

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
