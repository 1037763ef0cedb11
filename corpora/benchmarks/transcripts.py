"""What transcripts add to a run: python -m corpora.benchmarks.transcripts SET WORK TRANSCRIPTS...

Each of TRANSCRIPTS is a folder of one model's readings of the set. The engines read each page once (WORK
caches that), and the set is run without a transcript and then with each.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from corpora.benchmarks.scoring import corpus_parser, language_of, print_table, truths_of
from ocrfuse import formats
from ocrfuse.config.loading import build_job
from ocrfuse.model import Page
from ocrfuse.pipeline.batch.scans import run_job
from ocrfuse.quality.confidences import calibration_error
from ocrfuse.quality.evaluation import Comparison, Counts, Verdict, compare


def compared(truth: Path, output: Path) -> list[tuple[Page, Comparison]]:
    files, truths = formats.ocr_files(output), truths_of(truth)
    pages = [formats.read(files[name][0]).pages[0] if name in files else Page() for name in truths]
    return [(page, compare(true, page)) for true, page in zip(truths.values(), pages, strict=True)]


def error_rates(truth: Path, output: Path, scorer: Path | None) -> tuple[float, float]:
    """CER and extra text, in per cent. A `scorer` takes the two folders and prints `CER x% ... extra y%`."""
    if scorer:
        command = [sys.executable, str(scorer), str(truth), str(output)]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        if not (found := re.search(r"CER +([\d.]+)%.*extra +([\d.]+)%", printed)):
            raise SystemExit(f"{scorer} printed no CER")
        return float(found[1]), float(found[2])
    total = sum((comparison.counts for _, comparison in compared(truth, output)), Counts())
    return 100 * (total.cer or 0), 100 * total.extra_characters / total.characters


def confidence_error(truth: Path, output: Path) -> float:
    rated = [
        (word.confidence or 0, verdict == Verdict.RIGHT)
        for page, comparison in compared(truth, output)
        for word, verdict in zip(page.words, comparison.verdicts, strict=True)
        if verdict != Verdict.UNMATCHED
    ]
    return calibration_error(*zip(*rated, strict=True))


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("transcripts", type=Path, nargs="+")
    parser.add_argument("--engines", default="tesseract,rapidocr,crnn")
    parser.add_argument("--scorer", type=Path, help="a scoring script to use in place of ocrfuse's own")
    arguments = parser.parse_args()
    truth, run = arguments.corpus, arguments.work / "run"
    flags = {"pages": truth, "lang": language_of(truth, arguments.lang), "engines": arguments.engines}
    rows, without = {}, 0.0
    for source in [None, *arguments.transcripts]:
        name = source.name if source else "None"
        report = run_job(build_job(flags | {"output": run, "jobs": 1, "vote_with": [source] * bool(source)}))
        (kept := arguments.work / "results" / name).mkdir(parents=True, exist_ok=True)
        for file in run.glob("*.alto.xml"):
            shutil.copy(file, kept)
        cer, extra = error_rates(truth, kept, arguments.scorer)
        without = without or cer + extra
        rows[name] = [
            *(f"{rate:.2f}" for rate in (cer, extra, cer + extra)),
            f"{(cer + extra) / without - 1:+.1%}" if source and without else "",
            str(sum(bool(page.dropped) for page in report.pages)) if source else "",
            f"{confidence_error(truth, kept):.3f}",
            f"{sum(error_rates(truth, source, arguments.scorer)):.2f}" if source else "",
        ]
    columns = ["CER", "Extra", "Both", "Change", "Pages dropped", "Calibration error", "Both, alone"]
    print_table("Transcript", columns, rows)


if __name__ == "__main__":
    main()
