"""`ocrd-ocrfuse-fuse`."""

from collections.abc import Iterable
from typing import Any

import click
from ocrd import OcrdPageResult
from ocrd.decorators import ocrd_cli_options, ocrd_cli_wrap_processor
from ocrd_models import OcrdFileType
from ocrd_models.ocrd_page import OcrdPage, PageType, TextLineType
from ocrd_utils import MIMETYPE_PAGE

import ocrfuse
from ocrd_ocrfuse import grafting
from ocrd_ocrfuse.base import OcrfuseProcessor, plain_errors


class Fuse(OcrfuseProcessor):
    """Fuse the text of several file groups by a vote."""

    @property
    def executable(self) -> str:
        return "ocrd-ocrfuse-fuse"

    def setup(self) -> None:
        """OCR-D logs a traceback for any later error. But `set` names the groups, which are not known yet."""
        self._settings = self.settings()
        _check(["sample"], {k: v for k, v in self._settings.items() if k not in ("set", "config")})

    def verify(self) -> bool:
        _check(map(_voter_name, self.input_file_grp.split(",")), self._settings)
        return super().verify()

    def process_page_file(self, *input_files: OcrdFileType | None) -> None:
        """OCR-D opens only the first PAGE file, which the result is made from. ocrfuse reads every format."""
        self._files = dict(zip(self.input_file_grp.split(","), input_files, strict=True))
        pages = [group for group, file in self._files.items() if file and file.mimetype == MIMETYPE_PAGE]
        if not pages:
            raise ocrfuse.OcrfuseError("none of the input file groups has PAGE XML for this page")
        self._first = pages[0]
        super().process_page_file(*(f if group == self._first else None for group, f in self._files.items()))

    def process_page_pcgts(self, *input_pcgts: OcrdPage | None, page_id: str | None = None) -> OcrdPageResult:
        """Vote between the file groups' readings of the page: PAGE, ALTO, hOCR or plain text.

        The result is the first PAGE file with the voted text, and with any lines that only the others have.
        If another group's lines are the better, they replace the first's text regions and tables.
        """
        pcgts = next(filter(None, input_pcgts))
        page = pcgts.Page
        document = ocrfuse.fuse_documents(self._documents(), **self._settings)
        document.steps = document.steps[-1:]  # the vote
        lines = document.pages[0].lines
        if is_own := any(line.id for line in lines):
            # Or else a new line might be written under the ID of one that the vote has emptied.
            for number, line in enumerate(lines):
                line.id = line.id or f"ocrfuse-added-{number}"
        voted = self.as_page(document, pcgts)
        if is_own:
            self._fill_lines(voted, pcgts)
        else:
            if with_text := grafting.regions_with_text(page):
                self.warn(
                    f"the vote chose another group's lines, which replace those of {self._first}", pcgts
                )
            grafting.remove_regions(page, with_text)
            grafting.add_regions(page, voted, None)
        grafting.join_texts(page)
        return OcrdPageResult(pcgts)

    def _fill_lines(self, voted: PageType, pcgts: OcrdPage) -> None:
        own = {line.id: line for line in pcgts.Page.get_AllTextLines()}
        previous = None
        for reading in voted.get_AllTextLines(region_order="reading-order"):
            if line := own.pop(reading.id, None):
                self._fill_line(line, reading, pcgts)
                previous = line
            elif grafting.text_of(reading):
                grafting.insert_line(pcgts.Page, reading, previous)
                self.warn(f"the line {reading.id} was added from another group", pcgts)
                previous = reading
        for line in own.values():
            self._fill_line(line, None, pcgts)

    def _fill_line(self, line: TextLineType, reading: TextLineType | None, pcgts: OcrdPage) -> None:
        before = grafting.text_of(line)
        grafting.give_text(line, reading, None)
        if before and not grafting.text_of(line):
            self.warn(f"the vote left nothing of the line {line.id}: {before}", pcgts)

    def _documents(self) -> dict[str, ocrfuse.Document | None]:
        groups = sorted(self._files, key=lambda group: group != self._first)
        return {_voter_name(group): self._document(group) for group in groups}

    def _document(self, group: str) -> ocrfuse.Document | None:
        if not ((file := self._files[group]) and file.local_filename):
            return None
        document = ocrfuse.read(file.local_filename)
        if group != self._first:
            # Only the first's lines keep their IDs, to show whose lines the vote has chosen.
            for line in (line for page in document.pages for line in page.lines):
                line.id = None
        return document


def _check(voters: Iterable[str], settings: dict[str, Any]) -> None:
    """A wrong setting should stop the run at once, and not fail on every page."""
    ocrfuse.fuse_documents(dict.fromkeys(voters, ocrfuse.read(b"sample")), **settings)


def _voter_name(group: str) -> str:
    """Of the signs that a group's name may hold, ocrfuse refuses only the full stop."""
    return group.replace(".", "--")


@click.command()
@ocrd_cli_options
def main(*arguments: Any, **options: Any) -> None:
    with plain_errors():
        ocrd_cli_wrap_processor(Fuse, *arguments, **options)
