"""The lines that an operator has checked, as ground truth for `calibrate` and `adapt`."""

from dataclasses import replace

from ocrfuse import formats
from ocrfuse.files.digests import fingerprint, stamp
from ocrfuse.files.scan_paths import moved
from ocrfuse.model import Block, Document, Line, Page, Region, Word
from ocrfuse.runfolder.corrections.places import is_checked
from ocrfuse.runfolder.report import PageReport
from ocrfuse.runfolder.results import kept_layout, load_kept
from ocrfuse.runfolder.store import Store

FOLDER = "truth"


def checked_lines(page: Page) -> list[Line]:
    return [line for line in page.lines if line.words and all(map(is_checked, line.words))]


def write_truth(store: Store, name: str) -> None:
    """The lines keep their coordinates, by which they are matched though the rest of the page is missing."""
    file = f"{FOLDER}/{name}.gt.xml"
    recipe = fingerprint(stamp(store.folder / kept_layout(name)))
    if store.finished(f"/{file}", recipe):
        return
    page = load_kept(store.folder, name).pages[0]
    page.image = moved(page.image, [store.folder / name], (store.folder / file).parent)
    lines = [
        replace(line, words=[Word(w.text, box=w.box) for w in line.words]) for line in checked_lines(page)
    ]
    regions = [Region([Block([line], box=line.box) for line in lines])] if lines else []
    # A file whose lines have all been withdrawn since is emptied.
    wanted = lines or store.record(f"/{file}").get("files")
    files = {file: formats.render(Document([replace(page, regions=regions)]), "alto")} if wanted else {}
    store.save(PageReport(f"/{file}", "", ""), recipe, files)
