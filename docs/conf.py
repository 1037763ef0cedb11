"""The docs site, which `make docs` builds from the checkout's root, so that links are the same as in git."""

import re
import shutil
from importlib.metadata import version as installed_version
from pathlib import Path

project = "ocrfuse"
release = installed_version("ocrfuse")
extensions = ["myst_parser", "sphinx_click"]
root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/*.rst", "plugins/*/README.md", "corpora/train/README.md"]
exclude_patterns = [".*", "build", "out"]
myst_heading_anchors = 4
default_role = "code"  # for `this` in a command's help
smartquotes = False  # they would turn the two hyphens of a flag into a dash

html_theme = "furo"
html_title = f"ocrfuse {release}"
html_show_copyright = False
html_copy_source = False
html_use_index = False


def add_navigation(app, name, source):
    """The README's tables of pages are the navigation, each under the heading of its first column."""
    if name != root_doc:
        return
    tables = re.findall(r"^\| (.+?) \|.*\n\|[-|]+\n((?:\| \[.*\n)+)", source[0], re.MULTILINE)
    for number, (caption, rows) in enumerate(tables):
        pages = [
            f"{title} <{path}>" for title, path in re.findall(r"^\| \[(.+?)\]\((.+?)\)", rows, re.MULTILINE)
        ]
        pages += ["docs/commands"] * (number == 0)
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""])


def add_index_page(app, error):
    if not error:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_index_page)
