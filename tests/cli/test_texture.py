import cv2
import numpy as np
from click.testing import CliRunner

from ocrfuse.cli import main


def illustrated_page():
    page, random = np.full((1100, 760), 235, np.uint8), np.random.default_rng(0)
    for top in range(90, 500, 26):
        text = " ".join("".join(random.choice(list("aeinorstuldmp"), 5)) for _ in range(9))
        cv2.putText(page, text, (70, top), cv2.FONT_HERSHEY_COMPLEX, 0.6, 30, 1, cv2.LINE_AA)
    woodcut = cv2.GaussianBlur(random.normal(size=(300, 460)), (0, 0), 2.5)
    page[600:900, 150:610] = np.where(woodcut > 0, 30, 235)
    return page


def texture(*arguments):
    return CliRunner().invoke(main, ["texture", *map(str, arguments)])


def test_text_is_blue_drawings_red_and_a_bad_file_costs_one_line(tmp_path):
    cv2.imwrite(str(tmp_path / "p2.png"), illustrated_page())
    (tmp_path / "p1.png").write_text("no image")
    result = texture(tmp_path, "-o", tmp_path / "out")
    assert result.exit_code != 0
    assert result.output.count("error:") == 1
    overlay = cv2.imread(str(tmp_path / "out" / "p2.texture.png")).astype(int)
    blueness = np.sign(overlay[..., 0] - overlay[..., 2])
    assert (blueness[110:460, 100:550] > 0).mean() > 0.9
    assert (blueness[630:870, 180:580] < 0).mean() > 0.9
    assert not blueness[1000:].any()


def test_a_blank_dot_of_a_page_is_background_and_a_foreign_file_stays(tmp_path):
    cv2.imwrite(str(scan := tmp_path / "dot.png"), np.full((1, 1), 255, np.uint8))
    assert texture(scan, "-o", tmp_path / "out").exit_code == 0
    overlay = tmp_path / "out" / "dot.texture.png"
    assert cv2.imread(str(overlay)).tolist() == [[[255, 255, 255]]]
    cv2.imwrite(str(overlay), np.zeros((2, 2), np.uint8))
    assert texture(scan, "-o", tmp_path / "out").exit_code != 0
    assert cv2.imread(str(overlay)).shape[:2] == (2, 2)
