"""What an operator can say of a page. Each edit is found by position, since a new run may read otherwise."""

from textwrap import shorten
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

Corners = tuple[float, float, float, float]
Content = Literal["text", "table", "picture", "unread"]

_NOUNS = {"text": "block", "unread": "unread line"}
_QUOTED = 40  # characters


class JournalRecord(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class PageEdit(JournalRecord):
    since: ClassVar[int] = 1  # the first version of the journal that has this kind of edit

    id: int = 0  # given by the journal
    page: str
    size: tuple[float, float] | None = None  # of the page, in case it is scanned again at another resolution


class TextEdit(PageEdit):
    """The text in `box` should be `text`."""

    box: Corners
    was: str  # empty where nothing was read
    text: str  # empty to delete

    @property
    def summary(self) -> str:
        return f"the correction of {self.was!r} to {self.text!r}"


class Edit(TextEdit):
    """A change of whole words. Before version 3, it also stood for additions and for labels (`glyph`)."""

    kind: Literal["words", "glyph"]


class Addition(TextEdit):
    """New words, which leave alone those that the operator saw in or across the box."""

    since = 3

    kind: Literal["add"] = "add"
    was: Literal[""] = ""
    keeps: tuple[Corners, ...] = ()


class LabelEdit(TextEdit):
    """A class's label for the shape in `box`. The rest of the word tells which letters are meant."""

    since = 3

    kind: Literal["label"] = "label"
    before: str = ""
    after: str = ""


class BlockPlace(JournalRecord):
    """A block, or a whole table, as the operator saw it."""

    content: Content
    box: Corners
    text: str = ""

    @property
    def summary(self) -> str:
        quoted = f" “{shorten(self.text, _QUOTED, placeholder='…')}”" if self.text else ""
        return f"the {_NOUNS.get(self.content, self.content)}{quoted}"


class BlockEdit(PageEdit):
    """The block gets a `role`, is read `before` or `after` another, or is deleted."""

    since = 2

    kind: Literal["role", "before", "after", "delete"]
    block: BlockPlace
    role: str | None = None
    other: BlockPlace | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.kind == "role") != bool(self.role) or (self.kind in ("before", "after")) != bool(self.other):
            raise ValueError(f"its keys do not fit the kind {self.kind}")
        return self

    @property
    def box(self) -> Corners:
        return self.block.box

    @property
    def summary(self) -> str:
        if self.other:
            return f"the move of {self.block.summary} to {self.kind} {self.other.summary}"
        if self.role:
            return f"the role {self.role} for {self.block.summary}"
        return f"the deletion of {self.block.summary}"


AnyEdit = Annotated[Edit | Addition | LabelEdit | BlockEdit, Field(discriminator="kind")]
