import numpy as np

from ocrfuse.quality.glyphs.clustering import cluster


def test_like_pictures_share_a_class_and_the_largest_comes_first() -> None:
    a, b = np.eye(2, dtype=np.float32)
    assert cluster([a, b, b]) == [[1, 2], [0]]


def test_no_pictures_give_no_classes() -> None:
    assert cluster([]) == []
