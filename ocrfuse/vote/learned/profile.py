"""All that the learned vote knows. One ships with the package, and `ocrfuse calibrate` fits others."""

import json
import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, Field, TypeAdapter

from ocrfuse.formats.decoding import decode
from ocrfuse.model.errors import InputError
from ocrfuse.vote.learned.network import Scorer

FORMAT, VERSION = "ocrfuse-profile", 3
NAMED_SINCE = 3  # earlier versions stored their features by position
SHIPPED = Path(__file__).parents[2] / "data" / "profile.json"
MAX_BYTES = 50_000_000
FAMILIES = 3

# By voter, then by "what it said<TAB>a candidate": the times that the candidate was right, and in all.
Confusions = dict[str, dict[str, tuple[float, float]]]


@dataclass
class Profile:
    chooser: Scorer  # among the candidates of a disputed column
    rater: Scorer  # whether a word is right
    confusions: Confusions
    shapes: dict[str, int]  # n-grams of letter cases, digits and punctuation in true text
    families: list[str]  # the engines that the networks have inputs for, in the order of those
    # By voter, then by the character that it said: the times that it was right, and the times in all.
    precision: Confusions = field(default_factory=dict)
    about: dict[str, Any] = field(default_factory=dict)  # what calibration measured, or how it was made

    def as_json(self) -> bytes:
        stored = {"format": FORMAT, "version": VERSION} | vars(self)
        for name, scorer in ("chooser", self.chooser), ("rater", self.rater):
            weights = {
                part: values.astype(float).round(4).tolist() for part, values in scorer.weights.items()
            }
            stored[name] = {"features": scorer.features} | weights
        lines = (
            f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False, separators=(',', ':'))}"
            for key, value in stored.items()
        )
        return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


class _ProfileFile(BaseModel):
    confusions: Confusions
    precision: Confusions
    shapes: dict[str, int]
    about: dict[str, Any]
    # Release 0.1 wrote none: its profiles were all for these.
    families: list[str] = Field(["tesseract", "rapidocr", "crnn"], min_length=FAMILIES, max_length=FAMILIES)


@cache
def known_features(network: str, version: int = VERSION) -> list[str]:
    """All that a release up to this version has had, in the order in which versions 1 and 2 stored them."""
    listed = tomllib.loads(Path(__file__).with_name("features.toml").read_text(encoding="utf-8"))[network]
    return [name for since, names in listed.items() if int(since) <= version for name in names.split()]


def _scorer(network: str, values: dict[str, Any]) -> Scorer:
    stored, version = dict(values[network]), values["version"]
    features = stored.pop("features") if version >= NAMED_SINCE else known_features(network, version)
    if unknown := set(TypeAdapter(list[str]).validate_python(features)) - set(known_features(network)):
        raise InputError(f"it needs the feature {min(unknown)!r} of a newer ocrfuse; upgrade")
    scorer = Scorer(features, **{part: np.array(weights, np.float32) for part, weights in stored.items()})
    if any(w.ndim != 3 or not np.isfinite(w).all() for w in scorer.weights.values()) or not features:
        raise ValueError
    scorer({features[0]: [0]})  # fails if the shapes do not fit
    return scorer


def load_profile(path: Path) -> Profile:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"it is past the limit of {MAX_BYTES // 10**6} MB")
        values = json.loads(decode(path.read_bytes()))
        if values["format"] != FORMAT:
            raise ValueError
        if values["version"] > VERSION:
            raise InputError("a newer ocrfuse wrote it; upgrade")
        tables = dict(_ProfileFile.model_validate(values))
        return Profile(_scorer("chooser", values), _scorer("rater", values), **tables)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path}: not a profile that `ocrfuse calibrate` wrote, or a damaged one") from None


@cache
def shipped_profile() -> Profile:
    return load_profile(SHIPPED)
