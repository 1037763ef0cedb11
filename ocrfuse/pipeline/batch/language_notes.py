"""What a run says about its languages: who sat out, what `auto` found, and what to try instead."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import checked_lineup, who_sat_out
from ocrfuse.model.errors import SetupError
from ocrfuse.model.languages import FRAKTUR, script_name, scripts
from ocrfuse.runfolder.report import PageReport, Report, main_languages, some_names


def language_notes(job: Job, report: Report) -> list[str]:
    notes = []
    for languages in _grouped((page.languages, page.name) for page in report.pages):
        # A finished page may have been read with a model that has gone since.
        with suppress(SetupError):
            own = job.in_languages(languages.split(","))
            notes += who_sat_out(own, checked_lineup(own))
    if job.is_auto:
        notes += _findings(report)
    notes += _suggestions([page for page in report.pages if page.exit_code != SetupError.exit_code])
    if marked := [page for page in report.pages if page.foreign_words]:
        notes.append(
            f"{sum(page.foreign_words for page in marked):,} words in a script that was not asked for "
            f"are marked as doubtful, on {_pages([page.name for page in marked])}"
        )
    return list(dict.fromkeys(notes))


def _findings(report: Report) -> list[str]:
    """Each document's language, and the pages that differ. A page that lacks a model has its own message."""
    documents, others = [], []
    for name, pages in report.documents.items():
        pages = [page for page in pages if page.exit_code != SetupError.exit_code]
        documents.append((main := main_languages(pages), name))
        others += [(page.languages, page.name) for page in pages if page.languages != main]
    return [
        *(f"found {_described(tags)} in {some_names(names)}" for tags, names in _grouped(documents).items()),
        *(f"found {_described(tags)} on {_pages(names)}" for tags, names in _grouped(others).items()),
    ]


def _described(tags: str) -> str:
    codes = {code for tag in tags.split(",") for code in (["Latf"] if tag == FRAKTUR else scripts([tag]))}
    return f"{tags} ({' and '.join(sorted(map(script_name, codes)))} script)"


def _suggestions(pages: Sequence[PageReport]) -> list[str]:
    wrong = [page for page in pages if page.suggested_languages[:1] != page.languages[:1]]
    mixed = [page for page in pages if page.suggested_languages[:1] == page.languages[:1]]
    return [
        f"{cause} on {_pages(names)}: try --lang {tags}"
        for cause, group in (("the language seems to be another", wrong), ("there is another script", mixed))
        for tags, names in _grouped((page.suggested_languages, page.name) for page in group).items()
    ]


def _grouped(pairs: Iterable[tuple[Sequence[str], str]]) -> dict[str, list[str]]:
    """The names under each list of languages, the commonest first."""
    groups: dict[str, list[str]] = {}
    for languages, name in pairs:
        if languages:
            groups.setdefault(",".join(languages), []).append(name)
    return dict(sorted(groups.items(), key=lambda group: -len(group[1])))


def _pages(names: Sequence[str]) -> str:
    return f"{len(names)} page{'s' * (len(names) > 1)} ({some_names(names)})"
