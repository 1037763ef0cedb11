import ast
import subprocess
import sys
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import ocrfuse

ROOT = Path(__file__).parents[1]
# Each package imports only those before it.
ORDER = [
    "model",
    "files",
    "formats",
    "ink",
    "engines",
    "layout",
    "align",
    "vote",
    "config",
    "isolation",
    "quality",
    "runfolder",
    "export",
    "pipeline",
    "training",
    "glyphs",
    "review",
    "cli",
]
MODELS = {"torch", "kraken", "easyocr", "rapidocr", "onnx", "onnxruntime", "openvino", "distributed"}
HEAVY = MODELS | {"numpy", "cv2", "PIL", "pydantic", "wordfreq", "rich", "pypdfium2"}


def imports_of(file):
    package = ".".join(file.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def loaded_by(script):
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    answer = subprocess.run([sys.executable, "-c", f"{report}\n{script}"], capture_output=True, text=True)
    assert answer.returncode == 0, answer.stderr
    return set(answer.stderr.split())


def test_every_package_has_a_place_in_the_order():
    assert {file.parent.name for file in ROOT.glob("ocrfuse/*/__init__.py")} <= set(ORDER)


def test_imports_go_one_way():
    backward = [
        f"{file.relative_to(ROOT)} imports {name}"
        for place, package in enumerate(ORDER)
        for file in ROOT.glob(f"ocrfuse/{package}/**/*.py")
        for name in imports_of(file)
        if name.startswith("ocrfuse.") and name.split(".")[1] not in ORDER[: place + 1]
    ]
    assert backward == []


def test_no_two_classes_share_a_name():
    files = [*ROOT.glob("ocrfuse/**/*.py"), *ROOT.glob("corpora/**/*.py")]
    nodes = (node for file in files for node in ast.parse(file.read_text(encoding="utf-8")).body)
    counts = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []


def test_the_package_imports_nothing_that_the_wheel_lacks():
    imported = {name.partition(".")[0] for file in ROOT.glob("ocrfuse/**/*.py") for name in imports_of(file)}
    assert not imported & {"corpora", "tests", "plugins"}


def test_plugins_use_only_the_public_surface():
    files = [file for file in ROOT.glob("plugins/**/*.py") if file.parent.name != "tests"]
    names = {name for file in files for name in imports_of(file) if name.startswith("ocrfuse.")}
    assert {name.rpartition(".")[0] for name in names} == {"ocrfuse.plugin"}
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    used = {n.attr for n in nodes if isinstance(n, ast.Attribute) and ast.unparse(n.value) == "ocrfuse"}
    assert "Recogniser" in used and used <= set(ocrfuse.__all__)


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"]])
def test_help_imports_nothing_heavy(arguments):
    modules = loaded_by(f"from ocrfuse.cli import main; main({arguments})")
    assert "ocrfuse.cli.run" in modules
    assert not modules & HEAVY


def test_listing_the_engines_loads_none_of_them():
    modules = loaded_by("from ocrfuse.cli import main; main(['engines'])")
    assert "ocrfuse.engines.kraken" in modules
    assert not modules & MODELS


def test_only_the_first_start_of_the_default_engines_imports_onnx():
    script = """
from ocrfuse.engines import crnn, rapidocr
for kind in crnn.Crnn, rapidocr.RapidOCR:
    engine = kind(kind.Options(), ["en"])
    engine.load()
    assert "é" in engine.alphabet()
"""
    loaded_by(script)
    assert "onnx" not in loaded_by(script)
