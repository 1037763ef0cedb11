"""One page's errors by each measure. A page that has not changed is not scored again."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import ocrfuse
from corpora.benchmarks.scoring import rated_words, read_page
from corpora.benchmarks.suite.conventions import close_optional_spaces, profile_for
from corpora.benchmarks.suite.samples import Sample
from corpora.benchmarks.suite.structure import MEASURES
from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import digest, fingerprint
from ocrfuse.formats.decoding import decode
from ocrfuse.quality.evaluation import compare

# By measure: the errors, and what they are a share of.
Errors = dict[str, list[int | float]]


class Score(NamedTuple):
    errors: Errors
    words: list[tuple[float, bool]]  # each one's confidence, and whether it is right


def score(sample: Sample, file: Path | None) -> Score:
    truth, page = read_page(sample.text), read_page(file)
    structure: Errors = {}
    for name, measure in MEASURES.items():
        if (path := sample.beside(measure.suffix)).exists():
            try:
                true = measure.true(decode(path.read_bytes(), expected="text"))
            except (ocrfuse.OcrfuseError, ValueError, KeyError, TypeError) as error:
                raise SystemExit(f"{path}: not a truth of {name}: {error!r}") from None
            found = measure.found(page)
            # The missed and the false items, whose share is 1 minus the F-measure.
            structure[name] = [(true - found).total() + (found - true).total(), true.total() + found.total()]
    has_confidences = any(word.confidence is not None for word in page.words)
    close_optional_spaces(truth)
    close_optional_spaces(page)
    comparison = compare(truth, page, profile_for(truth))
    counts, words = comparison.counts, rated_words(page, comparison) if has_confidences else []
    errors: Errors = {
        "text": [counts.character_errors, counts.characters],
        "order": [counts.character_errors_as_written, counts.characters],
    }
    if words:  # the Brier score, which unlike the calibration error adds up over pages
        errors["confidences"] = [round(sum((chance - right) ** 2 for chance, right in words), 2), len(words)]
    return Score(errors | structure, words)


def cached_score(sample: Sample, file: Path | None, folder: Path) -> Score:
    files = [file, sample.text, *(sample.beside(measure.suffix) for measure in MEASURES.values())]
    key = fingerprint(_scorer_digest(), [digest(path) if path and path.exists() else None for path in files])
    if not (entry := folder / f"{key}.json").exists():
        write_atomically(entry, json.dumps(score(sample, file)).encode())
    return Score(*json.loads(entry.read_bytes()))


@cache
def _scorer_digest() -> str:
    """It changes with any code that a score depends on."""
    package, here = Path(ocrfuse.__file__).parent, Path(__file__)
    sources = [
        path
        for part in ("model", "formats", "quality/evaluation")
        for path in package.glob(f"{part}/**/*.py")
    ]
    sources += [
        here,
        here.with_name("conventions.py"),
        here.with_name("structure.py"),
        here.parents[1] / "scoring.py",
    ]
    return fingerprint(sorted(map(digest, sources)))
