"""A first run, which builds the prepared models, starts no runtime's telemetry."""

import os
import subprocess
import sys

from tests.drawing import Drawing

# Every process of the run loads this. It refuses the import, so that a failing test sends nothing either.
WATCH = """
import os, sys

def watch(event, arguments):
    name = arguments[0] if event == "import" else ""
    if name.partition(".")[0] in ("onnxruntime", "openvino_telemetry"):
        is_off = name.startswith("onnxruntime") and os.environ.get("ORT_DISABLE_TELEMETRY") == "1"
        with open(os.environ["IMPORTS"], "a") as file:
            print("off" if is_off else name, file=file)
        if not is_off:
            raise ImportError(f"{name} would start its telemetry")

sys.addaudithook(watch)
"""


def test_a_cold_run_starts_no_telemetry_and_leaves_no_device_id(tmp_path):
    (home := tmp_path / "home").mkdir()
    (tmp_path / "sitecustomize.py").write_text(WATCH)
    Drawing().prose().image.save(scan := tmp_path / "page.png")
    # ONNX Runtime also keeps quiet where it sees that it is under test, so it gets a bare environment.
    environment = {name: value for name, value in os.environ.items() if name == "PATH" or "OPENBLAS" in name}
    environment |= {"HOME": home, "IMPORTS": tmp_path / "imports"}
    environment["PYTHONPATH"] = os.pathsep.join([str(tmp_path), *sys.path])
    command = [sys.executable, "-m", "ocrfuse", "run", scan, "--engines", "crnn", "-o", tmp_path / "out"]
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert set((tmp_path / "imports").read_text().split()) == {"off"}
    assert run.returncode == 0, run.stderr
    left = [path.relative_to(home) for path in home.rglob("*") if path.is_file()]
    assert left and [path for path in left if "prepared" not in path.parts] == []
