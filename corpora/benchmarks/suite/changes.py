"""What a run's figures are, and how they differ from a baseline's on the pages that both have."""

from collections.abc import Collection, Iterator
from statistics import mean
from typing import NamedTuple

from corpora.benchmarks.scoring import print_table
from corpora.benchmarks.suite.results import PageScores, Run, error_rate, errors_in

MEASURES = ("text", "order", "roles", "tables", "styles", "confidences")
TOLERANCE = 0.03  # of a set's errors
# Confidences move a little on nearly every page, so a page is named only for a whole error or more.
_LEAST_CHANGE = 1

Pages = Collection[PageScores]


class Change(NamedTuple):
    name: str  # of a set or a page
    measure: str
    before: Pages
    after: Pages

    @property
    def added_errors(self) -> float:
        return errors_in(self.after, self.measure)[0] - errors_in(self.before, self.measure)[0]

    @property
    def is_too_bad(self) -> bool:
        """By the rates, since an F-measure's errors are a share of what was found too."""
        before, after = (error_rate(pages, self.measure) or 0 for pages in (self.before, self.after))
        return after > (1 + TOLERANCE) * before

    def __str__(self) -> str:
        rates = " to ".join(
            f"{error_rate(pages, self.measure) or 0:.2f}" for pages in (self.before, self.after)
        )
        return f"{self.name}: {self.measure} {rates}% ({round(self.added_errors, 1):+g} errors)"


def common_pages(baseline: Run, run: Run) -> dict[str, dict[str, tuple[PageScores, PageScores]]]:
    """By set and by page: the baseline's result and the run's."""
    pairs = {
        name: {page: (old.pages[page], result) for page, result in new.pages.items() if page in old.pages}
        for name, new in run.sets.items()
        if (old := baseline.sets.get(name))
    }
    return {name: pages for name, pages in pairs.items() if pages}


def set_changes(baseline: Run, run: Run) -> Iterator[Change]:
    for name, pairs in common_pages(baseline, run).items():
        before, after = zip(*pairs.values(), strict=True)
        yield from (Change(name, measure, before, after) for measure in MEASURES)


def page_changes(baseline: Run, run: Run) -> list[Change]:
    """The worst first."""
    changes = (
        Change(f"{name}/{page}", measure, [before], [after])
        for name, pairs in common_pages(baseline, run).items()
        for page, (before, after) in pairs.items()
        for measure in MEASURES
    )
    return sorted((c for c in changes if abs(c.added_errors) >= _LEAST_CHANGE), key=lambda c: -c.added_errors)


def print_figures(setting: str, run: Run) -> None:
    rows = {}
    for name, result in run.sets.items():
        pages = result.pages.values()
        rates = (error_rate(pages, measure) for measure in MEASURES)
        rows[name] = [
            str(len(pages)),
            *("" if rate is None else f"{rate:.2f}" for rate in rates),
            f"{mean(page.seconds for page in pages):.2f}",
            f"{mean(page.engine_seconds for page in pages):.2f}",
        ]
    print_table(f"Errors of {setting}, %", ["pages", *MEASURES, "CPU s a page", "and in engines"], rows)


def print_changes(baseline: Run, run: Run) -> None:
    common, pages = common_pages(baseline, run), page_changes(baseline, run)
    compared, measured = sum(map(len, common.values())), sum(len(s.pages) for s in run.sets.values())
    print(f"\nThe baseline, {baseline.commit}, has {compared} of these {measured} pages.")
    if baseline.machine != run.machine:
        print(f"It is from another machine, which changes the times and some readings: {baseline.machine}")
    for title, changes in {
        "Pages that are worse": [change for change in pages if change.added_errors > 0],
        "Pages that are better": [change for change in reversed(pages) if change.added_errors < 0],
        "Sets that changed": [c for c in set_changes(baseline, run) if abs(c.added_errors) >= _LEAST_CHANGE],
    }.items():
        print(f"\n{title}:", *[str(change) for change in changes] or ["none"], sep="\n  ")
    rows = {}
    for corpus in dict.fromkeys(run.sets[name].corpus for name in common):
        sets = [list(pairs.values()) for name, pairs in common.items() if run.sets[name].corpus == corpus]
        before, after = (_means([[pair[side] for pair in pairs] for pairs in sets]) for side in (0, 1))
        rows[corpus] = [
            f"{old:.3f} to {new:.3f}" + (f" ({new / old - 1:+.1%})" if old else "")
            for old, new in zip(before, after, strict=True)
        ]
    print_table("Corpus", ["Mean of the sets: text", "order", "CPU s a page, outside the engines"], rows)


def _means(sets: list[list[PageScores]]) -> list[float]:
    rates = [mean(error_rate(pages, measure) or 0 for pages in sets) for measure in ("text", "order")]
    return [*rates, mean(page.seconds for pages in sets for page in pages)]
