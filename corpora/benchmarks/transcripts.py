"""What transcripts add to a run: python -m corpora.benchmarks.transcripts SET WORK TRANSCRIPTS...

Each of TRANSCRIPTS is a folder of one model's readings of the set. The engines read each page once (WORK
caches that), and the set is run without a transcript and then with each.
"""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ocrfuse
from corpora.benchmarks.scoring import (
    compare_folder,
    corpus_parser,
    count_errors,
    language_of,
    print_table,
    rated_words,
)
from ocrfuse.quality.confidences import calibration_error
from ocrfuse.quality.evaluation import Counts


def error_rates(pages: Iterable[Counts]) -> tuple[float, float]:
    """CER and extra text, in per cent."""
    total = sum(pages, Counts())
    return 100 * (total.cer or 0), 100 * total.extra_characters / total.characters


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("transcripts", type=Path, nargs="+")
    parser.add_argument("--engines", default="tesseract,rapidocr,crnn")
    arguments = parser.parse_args()
    truth, run = arguments.corpus, arguments.work / "run"
    flags: dict[str, Any] = {"lang": language_of(truth, arguments.lang), "engines": arguments.engines}
    rows, without = {}, 0.0
    for source in [None, *arguments.transcripts]:
        name = source.name if source else "None"
        report = ocrfuse.run(truth, **flags, output=run, jobs=1, vote_with=[source] * bool(source))
        (kept := arguments.work / "results" / name).mkdir(parents=True, exist_ok=True)
        for file in run.glob("*.alto.xml"):
            shutil.copy(file, kept)
        compared = compare_folder(truth, kept).values()
        cer, extra = error_rates(comparison.counts for _, comparison in compared)
        words = [word for page, comparison in compared for word in rated_words(page, comparison)]
        without = without or cer + extra
        rows[name] = [
            *(f"{rate:.2f}" for rate in (cer, extra, cer + extra)),
            f"{(cer + extra) / without - 1:+.1%}" if source and without else "",
            str(sum(bool(page.dropped) for page in report.pages)) if source else "",
            f"{calibration_error(*zip(*words, strict=True)):.3f}",
            f"{sum(error_rates(count_errors(truth, source).values())):.2f}" if source else "",
        ]
    columns = ["CER", "Extra", "Both", "Change", "Pages dropped", "Calibration error", "Both, alone"]
    print_table("Transcript", columns, rows)


if __name__ == "__main__":
    main()
