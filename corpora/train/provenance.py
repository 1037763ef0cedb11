"""Ship a model with the record of how it was made: python -m corpora.train.provenance FILE

The records of a folder's models are in its provenance.json. They are kept beside the models, and not in
them, because a model's digest is the key of its cached readings.
"""

import argparse
import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

from corpora.train.manifest import MANIFEST, UNKNOWN, manifest_of
from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import digest

ROOT = Path(__file__).parents[2]
DATA = ROOT / "ocrfuse" / "data"
NAME = "provenance.json"

Record = dict[str, Any]


def records_in(folder: Path) -> dict[str, Record]:
    return json.loads((folder / NAME).read_bytes()) if (folder / NAME).exists() else {}


def record(model: Path, command: str, data: str, steps: int | str, **inputs: Path | None) -> None:
    """`inputs` are the other models that it was made with. Like the data, they are named by their digests."""
    made = {"sha256": digest(model), "command": command, "commit": _commit(), "data": data, "steps": steps}
    used = {name: digest(path) for name, path in inputs.items() if path}
    _store(model, made | {"inputs": used} if used else made)


def corpus_name(corpus: Path) -> str:
    own = digest(manifest_of(corpus).encode())
    name = MANIFEST.relative_to(ROOT).as_posix() if own == digest(MANIFEST) else "an unlisted manifest"
    return f"{name} (sha256 {own})"


def ship(model: Path, folder: Path = DATA) -> None:
    made = records_in(model.parent).get(model.name)
    if not made or not model.exists() or made["sha256"] != digest(model):
        raise SystemExit(f"{model.parent / NAME} has no record of {model}: let its training finish")
    _store(Path(shutil.copy(model, folder)), made)


def _store(model: Path, made: Record) -> None:
    records = dict(sorted((records_in(model.parent) | {model.name: made}).items()))
    write_atomically(model.parent / NAME, (json.dumps(records, indent=1, ensure_ascii=False) + "\n").encode())


def _commit() -> str:
    """That of the code. New models in the checkout do not count as changes to it."""

    def git(*arguments: str) -> str:
        return subprocess.check_output(["git", "-C", ROOT, *arguments], text=True, stderr=subprocess.DEVNULL)

    try:
        changes = git("status", "--porcelain", "--", "corpora", "ocrfuse", ":!ocrfuse/data")
        return git("rev-parse", "--short=12", "HEAD").strip() + " with changes" * bool(changes)
    except (OSError, subprocess.CalledProcessError):
        return UNKNOWN


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    ship(parser.parse_args().model)
