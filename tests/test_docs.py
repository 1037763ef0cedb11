"""The manual's links resolve, and its examples keep to the public surface that docs/api.md lists."""

import ast
import importlib
import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [
    page
    for pattern in ("*.md", "docs/*.md", "plugins/*/README.md", "corpora/train/README.md")
    for page in sorted(ROOT.glob(pattern))
]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        # The docs site cannot link to a folder.
        if not target.is_file() or (anchor and anchor not in anchors(target)):
            yield link


def public_surface():
    """The (module, name) pairs in the table of docs/api.md."""
    rows = re.findall(r"^\| `(ocrfuse[\w.]*)` \|([^|]+)\|", prose(ROOT / "docs/api.md"), re.MULTILINE)
    return {(module, name) for module, names in rows for name in re.findall(r"`(\w+)`", names)}


def names_used(source):
    """What an example takes from ocrfuse, by `from ... import` or as an attribute of an imported module."""
    nodes = list(ast.walk(ast.parse(source)))
    imports = [alias for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules = {alias.asname or alias.name: alias.name for alias in imports}
    used = set()
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            used |= {(node.module, alias.name) for alias in node.names}
        elif isinstance(node, ast.Attribute) and (module := modules.get(ast.unparse(node.value))):
            used.add((module, node.attr))
    return {(module, name) for module, name in used if module.partition(".")[0] == "ocrfuse"}


@every_page
def test_links_resolve(page):
    assert list(broken_links(page)) == []


@every_page
def test_examples_use_only_the_public_surface(page):
    for language, source in FENCED.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            assert names_used(source) - public_surface() == set()


@pytest.mark.parametrize(("module", "name"), sorted(public_surface()))
def test_the_public_surface_exists(module, name):
    assert hasattr(importlib.import_module(module), name)


@pytest.mark.parametrize("module", ["ocrfuse", "ocrfuse.plugin"])
def test_what_the_entry_modules_export_is_listed(module):
    assert {(module, name) for name in importlib.import_module(module).__all__} <= public_surface()


def test_the_readme_lists_every_page():
    """The docs site makes its navigation from those rows."""
    listed = re.findall(r"^\| \[.+?\]\((.+?)\)", prose(ROOT / "README.md"), re.MULTILINE)
    assert {ROOT / path for path in ["README.md", *listed]} == set(PAGES)


def test_the_credits_give_a_licence_for_each_shipped_data_file_and_no_other():
    section = prose(ROOT / "docs/credits.md").partition("## Shipped models and data")[2].partition("\n## ")[0]
    cells = re.findall(r"^\| (`.+?) \|.*\| \S.* \|$", section, re.MULTILINE)
    data = ROOT / "ocrfuse/data"
    shipped = {path.relative_to(data).as_posix() for path in data.rglob("[!.]*") if path.is_file()}
    assert {name for cell in cells for name in re.findall("`(.+?)`", cell)} == shipped


def test_the_changelog_starts_with_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    assert re.findall(r"^## (.+)", prose(ROOT / "CHANGELOG.md"), re.MULTILINE)[0] == version


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `title`\n[a](#a-title) [b](#gone) [c](gone.md) [d](https://example.org)\n")
    assert list(broken_links(page)) == ["#gone", "gone.md"]


def test_an_internal_name_is_noticed():
    source = "import ocrfuse\nfrom ocrfuse.model import Page\nocrfuse.read(ocrfuse.config)"
    assert names_used(source) - public_surface() == {("ocrfuse.model", "Page"), ("ocrfuse", "config")}
