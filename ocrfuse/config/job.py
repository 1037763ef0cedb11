"""The settings of a run. Flags, configuration keys and Python arguments are all these fields."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    model_validator,
)

from ocrfuse.config.formats import chosen_formats, stored_format
from ocrfuse.config.plugins import plugins, suggestion
from ocrfuse.engines.weights import as_doi
from ocrfuse.files.addresses import is_address
from ocrfuse.formats.base import Format
from ocrfuse.model.errors import UsageError
from ocrfuse.model.languages import parse_languages

DEFAULT_IIIF_BASE = "http://localhost:8000"
AUTO, FIRST_GUESS = "auto", "en"  # with `lang: auto`, a document is first tried in this language
# What is read, where it goes and how the work is carried out: these change no page's result.
OPERATING_KEYS = {"pages", "file_group", "output", "jobs", "scheduler", "timeout", "force"}


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | Path) else value


def _page(value: Any) -> Path | str:
    """An address stays text, since a path would lose some of its slashes."""
    if not isinstance(value, str | os.PathLike):
        raise ValueError(f"{value!r:.60} is neither a path nor an address")
    return value if isinstance(value, str) and is_address(value) else Path(value)


def _base(address: str) -> str:
    if not is_address(address) or re.search(r"[\s?#]", address):
        raise ValueError(f"{address!r} is not the address of a folder, such as https://example.org/ocr")
    return address


def _split(value: Any) -> Any:
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


def _split_or_none(value: Any) -> Any:
    return [] if value == "none" else _split(value)


def _languages(codes: list[str]) -> list[str]:
    if AUTO in map(str.lower, codes):
        if len(codes) > 1:
            raise ValueError("auto finds all the languages: give it alone")
        return [AUTO]
    try:
        return parse_languages(part for code in codes for part in code.split("+"))
    except UsageError as error:
        raise ValueError(str(error)) from None


def _formats(names: list[str]) -> list[str]:
    try:
        return [kind.name for kind in chosen_formats(names)]
    except UsageError as error:
        raise ValueError(str(error)) from None


def _strategy(name: str) -> str:
    if name not in plugins().strategies.keys() | plugins().broken.keys():
        raise ValueError(f"unknown strategy {name!r}{suggestion(name, plugins().strategies)}")
    return name


def _version(value: Any) -> Any:
    if str(value) != "1":
        raise ValueError(f"this ocrfuse reads version 1 of the configuration, not {value}")
    return 1


Names = Annotated[list[str], BeforeValidator(_split), Field(min_length=1)]


class Job(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    version: Annotated[Literal[1], BeforeValidator(_version)] = 1  # of the configuration format
    pages: Annotated[list[Annotated[Path | str, PlainValidator(_page)]], BeforeValidator(_as_list)] = []
    file_group: str | None = None
    output: Path = Path("out")
    lang: Annotated[Names, AfterValidator(_languages)] = ["en"]

    engines: Names = ["tesseract", "rapidocr", "crnn"]
    set: dict[str, dict[str, Any]] = {}
    segmenter: str = "rapidocr"
    preprocess: Annotated[list[str], BeforeValidator(_split_or_none)] = ["polarity"]
    layout_models: Names = ["builtin"]
    layout_from: Path | None = None
    vote_with: Annotated[list[Path], BeforeValidator(_as_list)] = []
    vote_with_pdf: bool = False
    fast: bool = False
    thorough: bool = False
    device: str = "cpu"

    strategy: Annotated[str, AfterValidator(_strategy)] = "auto"
    profile: Path | None = None
    reject_below: float = Field(0.0, ge=0, le=1)

    format: Annotated[Names, AfterValidator(_formats)] = ["alto"]
    glyphs: bool = False
    keep_long_s: bool = False
    keep_engines: bool = False
    keep_images: bool = False
    remove_signatures: bool = False
    illegible_below: float = Field(0.0, ge=0, le=0.99)
    iiif_base: Annotated[str, AfterValidator(_base)] = DEFAULT_IIIF_BASE

    jobs: int | None = Field(None, ge=1)
    scheduler: str | None = None
    timeout: float = Field(600, gt=0, le=10**6)
    force: bool = False

    @model_validator(mode="after")
    def _thorough_by_default(self) -> Self:
        """Who chooses the voters, or keeps their readings, wants all that they read."""
        chose_voters = "engines" in self.model_fields_set or self.vote_with or self.vote_with_pdf
        if self.keep_engines or (chose_voters and "thorough" not in self.model_fields_set):
            object.__setattr__(self, "thorough", True)
        return self

    @property
    def is_auto(self) -> bool:
        return self.lang == [AUTO]

    @property
    def first_languages(self) -> list[str]:
        return [FIRST_GUESS] if self.is_auto else self.lang

    def formats(self, *, per_document: bool = False) -> list[Format]:
        return [kind for kind in map(stored_format, self.format) if kind.per_document == per_document]

    def in_languages(self, languages: Sequence[str]) -> "Job":
        return self.model_copy(update={"lang": list(languages)})


def with_absolute_paths(job: Job) -> Job:
    """For use from another folder: by a cluster's workers, or by a later command."""

    def absolute(value: object) -> object:
        if isinstance(value, dict):
            return {key: absolute(item) for key, item in value.items()}
        if isinstance(value, list):
            return [absolute(item) for item in value]
        return value.absolute() if isinstance(value, Path) and not as_doi(value) else value

    return job.model_copy(update={key: absolute(value) for key, value in job})
