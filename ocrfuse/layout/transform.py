"""How the image that is read relates to the scan, and the ways between their coordinates."""

from dataclasses import dataclass

from ocrfuse.layout.matching.registration import register
from ocrfuse.layout.rotation import turn_page
from ocrfuse.layout.warp import Warp
from ocrfuse.model import Page
from ocrfuse.model.copies import copy_page


@dataclass(frozen=True)
class Transform:
    quarters: int = 0  # by which the scan is turned from the upright page, counter-clockwise
    warp: Warp | None = None  # from the upright page to the flat one, if it was bent

    @property
    def zoom(self) -> float:
        return self.warp.zoom if self.warp else 1

    def to_scan(self, page: Page) -> Page:
        """A copy in the scan's coordinates."""
        page = copy_page(page, glyphs=bool(self.quarters or self.warp))
        if self.warp:
            self.warp.bend_page(page)
        turn_page(page, self.quarters, mark=True)
        return page

    def register(self, page: Page, layout: Page) -> None:
        """Move another reading of the scan, whatever its units and margins, onto the layout."""
        if self.warp:
            self.warp.bend_page(layout := copy_page(layout, glyphs=True))
        if not (page.width and page.height):
            size = layout.width, layout.height
            page.width, page.height = size[::-1] if self.quarters % 2 else size
        turn_page(page, -self.quarters)
        register(page, layout)
        if self.warp:
            self.warp.flatten_page(page)
