"""All that the learned vote knows. One ships with the package, and `ocrfuse calibrate` fits others."""

import json
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from ocrfuse.formats.decoding import decode
from ocrfuse.model.errors import InputError
from ocrfuse.vote.learned.network import Scorer

FORMAT, VERSION = "ocrfuse-profile", 2
SHIPPED = Path(__file__).parents[2] / "data" / "profile.json"
MAX_BYTES = 50_000_000
FAMILIES = 3
# By version, the features that the chooser and the rater take. Each version adds its own at the end.
FEATURES = {1: (75, 48), 2: (108, 64)}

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
    about: dict[str, Any] = field(default_factory=dict)  # what calibration measured

    def as_json(self) -> bytes:
        networks = {
            name: {part: weights.astype(float).round(4).tolist() for part, weights in vars(scorer).items()}
            for name, scorer in (("chooser", self.chooser), ("rater", self.rater))
        }
        tables = {"confusions": self.confusions, "precision": self.precision, "shapes": self.shapes}
        stored = (
            {"format": FORMAT, "version": VERSION, "about": self.about, "families": self.families}
            | networks
            | tables
        )
        lines = (
            f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False, separators=(',', ':'))}"
            for key, value in stored.items()
        )
        return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


class _ProfileFile(BaseModel):
    chooser: dict[str, list[list[list[float]]]]
    rater: dict[str, list[list[list[float]]]]
    confusions: Confusions
    precision: Confusions
    shapes: dict[str, int]
    about: dict[str, Any]
    families: list[str] | None = Field(None, min_length=FAMILIES, max_length=FAMILIES)


def _scorer(network: dict[str, list[list[list[float]]]], stored: int, wanted: int) -> Scorer:
    """A network of an older version gives no weight to the features that came later."""
    scorer = Scorer(**{part: np.array(weights, dtype=np.float32) for part, weights in network.items()})
    scorer(np.zeros((1, stored), dtype=np.float32))  # fails if the shapes do not fit
    padding = [(0, 0), (0, wanted - stored), (0, 0)]
    return replace(scorer, hidden=np.pad(scorer.hidden, padding), direct=np.pad(scorer.direct, padding))


def load_profile(path: Path) -> Profile:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"it is past the limit of {MAX_BYTES // 10**6} MB")
        values = json.loads(decode(path.read_bytes()))
        if values["format"] != FORMAT:
            raise ValueError
        if values["version"] > VERSION:
            raise InputError("a newer ocrfuse wrote it; upgrade")
        stored = _ProfileFile.model_validate(values)
        chooser, rater = map(
            _scorer, (stored.chooser, stored.rater), FEATURES[values["version"]], FEATURES[VERSION]
        )
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, ValidationError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path}: not a profile that `ocrfuse calibrate` wrote, or a damaged one") from None
    # Release 0.1 wrote no families: its profiles are all adjustments of the shipped one.
    families = stored.families or shipped_profile().families
    return Profile(chooser, rater, stored.confusions, stored.shapes, families, stored.precision, stored.about)


@cache
def shipped_profile() -> Profile:
    return load_profile(SHIPPED)
