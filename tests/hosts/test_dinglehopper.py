import json

import ocrfuse
from ocrfuse.testing import sample_page
from tests.hosts.programs import host


def test_dinglehopper_finds_no_error_in_a_clean_page(tmp_path):
    page = sample_page()
    page.save(tmp_path / "page.png")
    (tmp_path / "truth.txt").write_text(page.text)
    ocrfuse.run(tmp_path / "page.png", engines="crnn", output=tmp_path / "out")
    host("dinglehopper", "truth.txt", "out/page.alto.xml", cwd=tmp_path)
    assert json.loads((tmp_path / "report.json").read_text())["cer"] == 0
