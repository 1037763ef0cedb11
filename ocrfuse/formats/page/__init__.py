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
