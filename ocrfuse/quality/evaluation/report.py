"""The HTML report: one file, with no script and nothing to fetch."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from ocrfuse.quality.evaluation import tables
from ocrfuse.quality.evaluation.chart import reject_chart
from ocrfuse.quality.evaluation.scoring import OutputScore
from ocrfuse.quality.evaluation.summary import Summary


def render_report(summary: Summary, scores: list[OutputScore]) -> bytes:
    """The scores must have kept their diffs."""
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        optimized=False,  # folding constants takes longer than the one rendering gains
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"percent": tables.percent, "between": tables.between}
    html = environment.get_template("report.html").render(
        summary=summary,
        results=summary.outputs,
        tables=tables,
        chart=reject_chart(summary.outputs),
        diffs={page: [score.diffs[page] for score in scores] for page in scores[0].pages},
        zip=zip,
    )
    return html.encode("utf-8", "backslashreplace")  # a file's name need not be valid Unicode
