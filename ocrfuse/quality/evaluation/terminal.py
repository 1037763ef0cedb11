"""Prints the summary as tables."""

import sys

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from ocrfuse.quality.evaluation import tables
from ocrfuse.quality.evaluation.summary import Summary

_CONFUSIONS = 5
_UNWRAPPED = 10_000


def print_summary(summary: Summary, *, pages: bool) -> None:
    # In a pipe or a log, nothing is gained by wrapping a table at 80 columns.
    console = Console(highlight=False, width=None if sys.stdout.isatty() else _UNWRAPPED)
    results = summary.outputs
    console.print(_text(tables.scope(summary), console))
    _print_table(tables.error_rates(results), console)
    for sentence in tables.gains(results):
        console.print("\n", _text(sentence, console), sep="", style="bold")
    for table in (
        tables.reject_rates(results),
        tables.segmentation(results),
        tables.classes(results),
        tables.confusions(results, _CONFUSIONS),
        *(tables.pages(results) if pages else []),
    ):
        if table.rows:
            _print_table(table, console)


def _print_table(table: tables.Table, console: Console) -> None:
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for number, heading in enumerate(table.header):
        drawn.add_column(_text(heading, console), justify="right" if number else "left", overflow="fold")
    for row in table.rows:
        drawn.add_row(*(_text(cell, console) for cell in row))
    console.print("\n", _text(table.title, console), sep="", style="bold")
    console.print(drawn)


def _text(text: str, console: Console) -> Text:
    """As `Text`, brackets in users' names are not taken for markup."""
    return Text(tables.printable(text).encode(console.encoding, "backslashreplace").decode(console.encoding))
