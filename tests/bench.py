"""A folder of tiny scans, with the fake engines installed, for tests of whole runs."""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from PIL import Image, ImageDraw

import ocrfuse
from ocrfuse.config.plugins import plugins

SETTINGS = {"engines": "steady", "segmenter": "steady", "strategy": "average", "format": "txt", "jobs": 1}
PATIENCE = 240


def drawn(number):
    """The fake engines read this as `page one`, `page two` and so on."""
    image = Image.new("L", (240, 80), 255)
    for bar in range(number):
        ImageDraw.Draw(image).rectangle((24 + 20 * bar, 28, 32 + 20 * bar, 52), fill=0)
    return image


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def results(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and ".ocrfuse" not in path.parts)
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths if path.name != "report.json"}


def statuses(report):
    return [page.status for page in report.pages]


class Bench:
    def __init__(self, folder):
        self.site, self.scans, self.out = folder / "site", folder / "scans", folder / "out"
        self.started = []
        info = self.site / "fake_engines-1.dist-info"
        info.mkdir(parents=True)
        (info / "METADATA").write_text("Metadata-Version: 2.1\nName: fake-engines\nVersion: 1\n")
        (info / "entry_points.txt").write_text("[ocrfuse]\nfakes = fake_engines\n")
        shutil.copy(Path(__file__).with_name("fake_engines.py"), self.site)
        (self.site / "calls").touch()
        self.plan({})

    def plan(self, faults):
        """As in `{"moody.read": {2: "hang"}}`."""
        (draft := self.site / "plan.new").write_text(json.dumps(faults))
        draft.replace(self.site / "plan")  # an engine may be reading it

    def scan(self, name, number):
        (path := self.scans / name).parent.mkdir(parents=True, exist_ok=True)
        drawn(number).save(path)
        return path

    def pages(self, count):
        return [self.scan(f"p{number}.png", number) for number in range(1, count + 1)]

    def calls(self, event=None):
        calls = map(json.loads, (self.site / "calls").read_text().splitlines())
        return [call for call in calls if event in (None, call["event"])]

    def read(self, engine="steady"):
        return [call["page"] for call in self.calls(f"{engine}.read")]

    def text(self, name):
        return (self.out / f"{name}.txt").read_text().strip()

    def report(self):
        path = self.out / "report.json"
        return json.loads(path.read_bytes()) if path.exists() else {}

    def run(self, pages=None, **settings):
        return ocrfuse.run(pages or self.scans, **SETTINGS | {"output": self.out} | settings)

    def arguments(self, **settings):
        flags = [f"--{key}={value}" for key, value in (SETTINGS | {"output": self.out} | settings).items()]
        return ["run", str(self.scans), *flags]

    def start(self, *arguments, **options):
        """A Python process, which the end of the test kills."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        self.started.append(subprocess.Popen([sys.executable, *arguments], **options))
        return self.started[-1]

    def survivors(self):
        """The engines, page workers and engines' children that are still running."""
        pids = {call[key] for call in self.calls() for key in ("pid", "parent")}
        return list(filter(is_alive, pids | {call["page"] for call in self.calls("hang")}))


@pytest.fixture
def bench(tmp_path, monkeypatch):
    bench = Bench(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(bench.site)
    monkeypatch.setenv("PYTHONPATH", str(bench.site), prepend=":")
    monkeypatch.setenv("FAKE_ENGINES", str(bench.site))
    monkeypatch.delenv("OCRFUSE_DEBUG", raising=False)
    plugins.cache_clear()
    yield bench
    plugins.cache_clear()
    for process in bench.started:
        process.kill()
        process.communicate()
