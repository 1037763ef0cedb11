"""The transcribed pages that `sources.toml` names, read from git at their commits."""

import subprocess
import tomllib
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

MANIFEST = Path(__file__).with_name("sources.toml")
_IMAGES = ".jpg", ".jpeg", ".png"


@dataclass(frozen=True)
class HandRepository:
    repository: str
    commit: str
    credit: str
    weight: float
    language: str = "fr"
    leave_out: Sequence[str] = ()
    set_aside: Sequence[str] = ()

    @property
    def name(self) -> str:
        return self.repository.partition("/")[2]


def sources() -> list[HandRepository]:
    return [
        HandRepository(**entry) for entry in tomllib.loads(MANIFEST.read_text(encoding="utf-8"))["source"]
    ]


def matches(path: str, patterns: Sequence[str]) -> bool:
    # Some repositories were committed on macOS, which decomposes the accents in a file's name.
    return any(fnmatchcase(unicodedata.normalize("NFC", path), pattern) for pattern in patterns)


def transcribed_pages(source: HandRepository, clones: Path) -> Iterator[tuple[str, bytes, bytes]]:
    """Each transcription's path and content, with its image. A page that a partial clone lacks is skipped."""
    clone = _clone_of(source, clones)
    paths = (_git(clone, "ls-tree", "-rz", "--name-only", source.commit) or b"").decode().split("\0")
    images = [PurePosixPath(path) for path in paths if path.lower().endswith(_IMAGES)]
    for path in paths:
        if not path.endswith(".xml") or matches(path, source.leave_out):
            continue
        truth = PurePosixPath(path)
        named = [image for image in images if image.stem == truth.stem]
        if named:
            nearest = max(named, key=lambda image: len(set(image.parents) & set(truth.parents)))
            xml, image = (_git(clone, "cat-file", "blob", f"{source.commit}:{p}") for p in (truth, nearest))
            if xml and image:
                yield path, xml, image


def _clone_of(source: HandRepository, clones: Path) -> Path:
    for folder in sorted([*clones.glob("*/"), *clones.glob("*/*/")]):
        if _git(folder, "cat-file", "-e", source.commit) is not None:
            return folder
    raise SystemExit(f"{clones} holds no clone of {source.repository} with the commit {source.commit}")


def _git(clone: Path, *arguments: str) -> bytes | None:
    done = subprocess.run(["git", "-C", clone, *arguments], capture_output=True)
    return done.stdout if done.returncode == 0 else None
