"""Renews the generated tables of the docs from results.json: python -m corpora.benchmarks.publish"""

import re
from collections.abc import Callable
from pathlib import Path
from statistics import mean

from corpora.benchmarks.scoring import markdown_table
from corpora.benchmarks.suite.reading import STOCK
from corpora.benchmarks.suite.results import PUBLISHED, Results, error_rate, load
from corpora.benchmarks.suite.structure import MEASURES

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "docs/benchmarks.md"]
_GENERATED = re.compile(r"(<!-- results: (\w+) -->\n).*?(<!-- end of results -->)", re.DOTALL)
_SETTINGS = {STOCK: "Tesseract", "fast": "`--fast`", "default": "ocrfuse", "thorough": "`--thorough`"}
_README_SETS = {
    "fr-19c": "19th-century French books",
    "en-books": "English books",
    "fr-early": "Early print",
    "fr-typed": "Typescripts",
    "news": "Fraktur newspapers",
    "modern": "Reports, papers and slides",
    "photos": "Magazines and papers, mostly photographed",
    "ja-render": "Japanese reports",
    "en-hand": "English handwriting",
}


def _rate(results: Results, setting: str, name: str, measure: str) -> float | None:
    result = results[setting].sets.get(name) if setting in results else None
    return error_rate(result.pages.values(), measure) if result else None


def _figure(value: float | None, places: int = 2) -> str:
    return "" if value is None else f"{value:.{places}f}"


def _cer_table(results: Results, titles: dict[str, str]) -> str:
    columns = {title: (setting, "text") for setting, title in _SETTINGS.items() if setting in results}
    columns |= {f"{_SETTINGS[setting]}, as written": (setting, "order") for setting in (STOCK, "default")}
    rows = {
        title: [_figure(_rate(results, setting, name, measure)) for setting, measure in columns.values()]
        for name, title in titles.items()
    }
    return markdown_table("CER, %", list(columns), rows)


def summary(results: Results) -> str:
    return _cer_table(results, _README_SETS)


def origin(results: Results) -> str:
    return "\n".join(
        f"- {title}: measured at commit {run.commit} ({run.machine})."
        for setting, title in _SETTINGS.items()
        if (run := results.get(setting))
    )


def accuracy(results: Results) -> str:
    return _cer_table(
        results, {name: f"`{name}` ({len(s.pages)})" for name, s in results["default"].sets.items()}
    )


def losses(results: Results) -> str:
    def lost(measure: str) -> str:
        rates = {
            name: (_rate(results, "default", name, measure), _rate(results, STOCK, name, measure))
            for name in results["default"].sets
        }
        names = [
            f"`{name}`" for name, (own, stock) in rates.items() if stock is not None and (own or 0) > stock
        ]
        return ", ".join(names) or "no set"

    return f"**ocrfuse loses to Tesseract** on {lost('text')}. As written, it loses on {lost('order')}."


def structure(results: Results) -> str:
    rows = {}
    for name in results["default"].sets:
        rates = (_rate(results, "default", name, measure) for measure in MEASURES)
        cells = ["" if rate is None else _figure(100 - rate, 1) for rate in rates]
        if any(cells):
            rows[f"`{name}`"] = cells
    return markdown_table("F-measure, %", [measure.capitalize() for measure in MEASURES], rows)


def confidences(results: Results) -> str:
    """For each corpus, the mean over its sets and its worst set."""
    sets, rows = results["default"].sets, {}
    for corpus in dict.fromkeys(result.corpus for result in sets.values()):
        own = {name: result for name, result in sets.items() if result.corpus == corpus}
        errors = {name: r.calibration_error for name, r in own.items() if r.calibration_error is not None}
        areas = {name: r.auroc for name, r in own.items() if r.auroc is not None}
        rows[f"`{corpus}`"] = [
            cell
            for values, worst in ((errors, max), (areas, min))
            for name in [worst(values, key=values.__getitem__)]
            for cell in (f"{mean(values.values()):.3f}", f"{values[name]:.3f} (`{name}`)")
        ]
    return markdown_table("Corpus", ["Calibration error, mean", "Worst", "AUROC, mean", "Worst"], rows)


def seconds(results: Results) -> str:
    by_corpus: dict[str, list[float]] = {}
    for result in results["default"].sets.values():
        by_corpus.setdefault(result.corpus, []).extend(page.seconds for page in result.pages.values())
    times = ", ".join(f"{mean(own):.2f} s in `{corpus}`" for corpus, own in by_corpus.items())
    return f"The mean CPU time of a page outside the engines, without start-up: {times}."


_PARTS: dict[str, Callable[[Results], str]] = {
    part.__name__: part for part in (summary, origin, accuracy, losses, structure, confidences, seconds)
}


def renewed(text: str, results: Results) -> str:
    return _GENERATED.sub(lambda found: f"{found[1]}\n{_PARTS[found[2]](results)}\n\n{found[3]}", text)


def main() -> None:
    results = load(PUBLISHED)
    for page in PAGES:
        page.write_text(renewed(page.read_text(encoding="utf-8"), results), encoding="utf-8")


if __name__ == "__main__":
    main()
