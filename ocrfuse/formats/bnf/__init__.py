"""The ALTO profile of the Bibliothèque nationale de France. Section numbers are its Référentiel OCR's."""

from dataclasses import dataclass

from ocrfuse.model import Role

NAMESPACE = "http://bibnum.bnf.fr/ns/alto_prod"
MISSING_TEXT = "missingText"
# The roles that the profile has another word for (5.10).
TYPE_OF_ROLE: dict[str, str] = {Role.DROP_CAPITAL: "dropCap", Role.MUSIC: "musicScore"}

# The letters that stand for each element in its identifier.
ID_CODES = {
    "TextBlock": "TB",
    "Illustration": "IL",
    "GraphicalElement": "GE",
    "ComposedBlock": "CB",
    "TextLine": "TL",
    "String": "ST",
    "SP": "SP",
}


@dataclass(frozen=True, slots=True)
class WordMarks:
    """What the profile says of a word, beyond the model."""

    important: bool = False
    illegible: bool = False
    in_dictionary: bool | None = None


def page_id(number: int) -> str:
    return f"PAG_{number:08}"


def file_name(number: int) -> str:
    return f"{number:08}.xml"
