"""Check a training corpus against the manifest: python -m corpora.train.manifest CORPUS [--write]

The manifest names each page that the shipped models learnt from, by its repository, commit and path there,
and has the digests of the copies that were read.
"""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path

from ocrfuse.files.digests import digest

MANIFEST = Path(__file__).with_name("manifest.tsv")
COLUMNS = "file", "document", "repository", "commit", "path", "sha256", "truth_sha256"
UNKNOWN = "unknown"
DIGITS = 16  # of each digest


def training_pages(corpus: Path) -> Iterator[dict[str, str]]:
    """The rows of `pages.tsv` under `train/`. The three columns of the origin may be missing."""
    names = "set", "name", "document", "repository", "commit", "path"
    with (corpus / "pages.tsv").open(encoding="utf-8", newline="") as table:
        rows = csv.DictReader(table, names, restval=UNKNOWN, delimiter="\t")
        yield from (row for row in rows if row["set"].startswith("train/"))


def page_image(folder: Path, name: str) -> Path:
    for suffix in "jpg", "webp", "png":
        if (path := folder / f"{name}.{suffix}").exists():
            return path
    raise FileNotFoundError(f"{folder} has no scan of the page {name}")


def manifest_of(corpus: Path) -> str:
    rows = [list(COLUMNS)]
    for page in training_pages(corpus):
        scan = page_image(corpus / page["set"], page["name"])
        origin = [page[name] for name in ("document", "repository", "commit", "path")]
        digests = [digest(path)[:DIGITS] for path in (scan, scan.with_suffix(".gt.xml"))]
        rows.append([scan.relative_to(corpus).as_posix(), *origin, *digests])
    # An archive of lines holds its own truth, and says nothing of its origin.
    for archive in sorted(corpus.glob("lines/*.zip")):
        rows.append([f"lines/{archive.name}", "-", *[UNKNOWN] * 3, digest(archive)[:DIGITS], "-"])
    return "".join("\t".join(row) + "\n" for row in rows)


def differing_files(manifest: str, other: str) -> list[str]:
    rows = set(manifest.splitlines()) ^ set(other.splitlines())
    return sorted({row.partition("\t")[0] for row in rows})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--write", action="store_true", help="make the manifest that of this corpus")
    arguments = parser.parse_args()
    try:
        own = manifest_of(arguments.corpus)
    except OSError as error:
        raise SystemExit(str(error)) from None
    if arguments.write:
        MANIFEST.write_text(own, encoding="utf-8")
    elif files := differing_files(own, MANIFEST.read_text(encoding="utf-8")):
        raise SystemExit("\n".join(["These are missing, changed or not in the manifest:", *files]))
    print(f"{arguments.corpus} is the corpus of the manifest.")


if __name__ == "__main__":
    main()
