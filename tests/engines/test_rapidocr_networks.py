import numpy as np
import pytest

from ocrfuse.engines import rapidocr_networks
from ocrfuse.engines.rapidocr import _as_input, _model_path
from ocrfuse.engines.runtime import compile_network
from ocrfuse.testing import sample_page


@pytest.mark.parametrize(
    ("task", "rewrite", "image"),
    [
        ("det", rapidocr_networks.detector, sample_page().pixels[:192, :320]),
        (
            "rec",
            lambda path: rapidocr_networks.recogniser(path, r"[\s\S]")[0],
            sample_page().strips()[0][:48],
        ),
    ],
)
def test_a_rewritten_network_answers_as_the_original(task, rewrite, image):
    grey, path = _as_input(image), _model_path(task)
    original = compile_network(path.read_bytes(), "onnxruntime")(np.repeat(grey, 3, axis=1))
    assert original.max() > 0.9
    assert abs(compile_network(rewrite(path), "onnxruntime")(grey) - original).max() < 1e-3
