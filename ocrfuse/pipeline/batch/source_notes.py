"""What a run tells its user about its inputs: what it passed over or did not follow, and what they cost."""

from collections import Counter

from ocrfuse.runfolder.report import Report, some_names


def source_notes(report: Report) -> list[str]:
    dropped: dict[tuple[str, str], list[str]] = {}
    passages: Counter[str] = Counter()
    for page in report.pages:
        for source, cause in page.dropped.items():
            dropped.setdefault((source, cause), []).append(page.name)
        passages.update(entry["source"] for entry in page.left_out if entry["source"] not in page.dropped)
    notes = [
        f"{source} was dropped for {some_names(names)}: {cause}" for (source, cause), names in dropped.items()
    ]
    if named := [f"{name} ({reason})" for name, reason in report.passed_over.items()]:
        notes.append(f"passed over {some_names(named)}; see passed_over in report.json")
    if cut := sum(any(entry["reason"] == "cut short" for entry in page.left_out) for page in report.pages):
        notes.append(f"a reply was cut short on {cut:,} page{'s' * (cut > 1)}; raise the engine's max_tokens")
    if tokens := report.tokens:
        notes.append(
            f"{tokens['prompt']:,} prompt tokens and {tokens['completion']:,} completion tokens were used"
        )
    return notes + [
        f"{count:,} passage{'s' * (count > 1)} of {source} left out; see left_out in report.json"
        for source, count in passages.items()
    ]
