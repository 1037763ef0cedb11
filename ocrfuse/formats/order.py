"""Apply a file's stated reading order."""

from collections.abc import Callable
from dataclasses import replace

from ocrfuse.model import Block, Region
from ocrfuse.model.geometry import union


def reorder(regions: list[Region], rank: Callable[[Block], int | None]) -> list[Region]:
    """Sort blocks by rank, with the unranked ones last. A region that the order interrupts is split."""
    entries = [(rank(block), region, block) for region in regions for block in region.blocks]
    entries.sort(key=lambda entry: (entry[0] is None, entry[0] or 0))
    runs: list[tuple[Region, list[Block]]] = []
    for _, region, block in entries:
        if not runs or runs[-1][0] is not region:
            runs.append((region, []))
        runs[-1][1].append(block)
    result = []
    for region, blocks in runs:
        whole = len(blocks) == len(region.blocks)
        result.append(
            replace(region, blocks=blocks, box=region.box if whole else union(b.box for b in blocks))
        )
        region.id = None  # only its first part keeps it
    return result
