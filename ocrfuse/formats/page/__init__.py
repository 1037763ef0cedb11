"""PAGE XML, PRImA's format."""

from ocrfuse.formats.words import style_names
from ocrfuse.model import Role

# The schema demands an outline. An element whose own is unknown has its parent's, and this in `comments`.
UNPLACED = "position unknown"

FONT_STYLES = style_names(underline="underlined", small_caps="smallCaps")

REGION_OF_ROLE: dict[str, str] = {
    Role.FORMULA: "MathsRegion",
    Role.MUSIC: "MusicRegion",
    Role.ADVERTISEMENT: "AdvertRegion",
}

# By kind of region: the roles that PAGE has another word for.
TYPE_OF_ROLE: dict[str, dict[str, str]] = {
    "TextRegion": {
        Role.RUNNING_TITLE: "header",
        Role.MARGINAL_NOTE: "marginalia",
        Role.CATCHWORD: "catch-word",
        Role.SIGNATURE: "signature-mark",
    },
    "GraphicRegion": {Role.ORNAMENT: "decoration", Role.DROP_CAPITAL: "decoration"},
}
