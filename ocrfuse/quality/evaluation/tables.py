"""The summary as tables of plain strings, which the terminal and the HTML report both show."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ocrfuse.quality.evaluation.intervals import Interval
from ocrfuse.quality.evaluation.segmentation import KINDS
from ocrfuse.quality.evaluation.summary import OutputSummary, Share, Summary

_UNKNOWN = "–"
_PAGE_MEASURES = {
    "cer": "CER",
    "wer": "WER",
    "cer_as_written": "CER as written",
    "wer_as_written": "WER as written",
    "extra": "Extra text",
}


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]


def percent(rate: float | None, digits: int = 2) -> str:
    return _UNKNOWN if rate is None else f"{rate:.{digits}%}"


def between(interval: Interval | None, digits: int = 2) -> str:
    return _UNKNOWN if interval is None else f"{100 * interval[0]:.{digits}f} to {interval[1]:.{digits}%}"


def printable(text: str) -> str:
    """Spell out what a terminal would obey or hide, such as escape codes and direction overrides."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def visible(text: str) -> str:
    """For a character or two standing alone, where a space or nothing at all must show."""
    return printable(text.replace(" ", "␣").replace("\n", "↵")) or "∅"


def scope(summary: Summary) -> str:
    first = summary.outputs[0]
    pages = "1 page" if len(first.pages) == 1 else f"{len(first.pages):,} pages"
    size = f"{first.pooled['cer'].total:,} characters, {first.pooled['wer'].total:,} words"
    return f"{summary.truth}: {pages}, {size}; profile {summary.profile}"


def gains(results: list[OutputSummary]) -> list[str]:
    sentences = []
    for result in results:
        if (gain := result.gain) is None:
            continue
        if gain.rate is None:
            sentences.append(f"{result.name} cannot gain on {gain.over}, which has no character errors.")
            continue
        change = f"{abs(gain.rate):.1%} {'fewer' if gain.rate >= 0 else 'more'} character errors"
        interval = f" (95% interval of the gain: {between(gain.interval, 1)})" if gain.interval else ""
        sentences.append(f"{result.name} has {change} than {gain.over}{interval}.")
    return sentences


def error_rates(results: list[OutputSummary]) -> Table:
    rows = []
    for measure, label in (_PAGE_MEASURES | {"word_accuracy": "Words right"}).items():
        shares = [result.pooled[measure] for result in results]
        rows.append([label, *(percent(share.rate) for share in shares)])
        if measure in ("cer", "wer") and any(share.interval for share in shares):
            rows.append(["  95% interval", *(between(share.interval) for share in shares)])
    return Table("Error rates", _header(results), rows)


def reject_rates(results: list[OutputSummary]) -> Table:
    rates = [result.rates for result in results]
    title = f"Rejecting below confidence {rates[0].threshold:g}" if rates[0] else "Rejecting"
    rows = [
        [name.capitalize(), *(percent(getattr(each, name) if each else None) for each in rates)]
        for name in ("recognition", "error", "reject", "reliability")
    ]
    return Table(title, _header(results), rows)


def segmentation(results: list[OutputSummary]) -> Table:
    rows = [
        [
            _label(kind),
            *(_UNKNOWN if (n := result.segmentation[kind]) is None else f"{n:,}" for result in results),
        ]
        for kind in KINDS
    ]
    return Table("Segmentation errors", _header(results), rows)


def classes(results: list[OutputSummary]) -> Table:
    shares = [result.classes for result in results]
    return Table("Accuracy by class", _header(results, "Count"), _rows(shares, shares[0], _label))


def characters(results: list[OutputSummary]) -> Table:
    shares = [result.characters for result in results]
    most_missed = sorted(shares[0], key=lambda key: sum(each[key].count - each[key].total for each in shares))
    return Table("Accuracy by character", _header(results, "Count"), _rows(shares, most_missed, visible))


def confusions(results: list[OutputSummary], limit: int) -> Table:
    columns = [
        [
            f"{visible(each.truth)} → {visible(each.output)}  ×{each.count}"
            for each in result.confusions[:limit]
        ]
        for result in results
    ]
    rows = [
        [str(rank + 1), *(column[rank] if rank < len(column) else "" for column in columns)]
        for rank in range(max(map(len, columns)))
    ]
    return Table("Most frequent confusions (truth → output)", _header(results), rows)


def pages(results: list[OutputSummary]) -> list[Table]:
    return [
        Table(
            f"Pages of {result.name}",
            ["", *_PAGE_MEASURES.values()],
            [
                [page, *(percent(shares[measure].rate) for measure in _PAGE_MEASURES)]
                for page, shares in result.pages.items()
            ],
        )
        for result in results
    ]


def _header(results: list[OutputSummary], *first: str) -> list[str]:
    return ["", *first, *(result.name for result in results)]


def _label(key: str) -> str:
    return key.replace("_", " ").capitalize().replace("Ascii", "ASCII")


def _rows(
    shares: list[dict[str, Share]], keys: Iterable[str], label: Callable[[str], str]
) -> list[list[str]]:
    return [
        [label(key), f"{shares[0][key].total:,}", *(percent(each[key].rate) for each in shares)]
        for key in keys
    ]
