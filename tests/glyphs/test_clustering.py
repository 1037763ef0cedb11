import numpy as np

from ocrfuse.glyphs.clustering import ShapeFeatures, cluster
from ocrfuse.glyphs.coverage import classes_needed
from ocrfuse.glyphs.neighbours import merge_by_neighbours


def features(vectors, sizes=None):
    return ShapeFeatures(
        np.array(vectors, np.float32), np.array(sizes or [(1, 1, 0)] * len(vectors), np.float32)
    )


def test_like_shapes_share_a_class_and_the_largest_comes_first():
    assert cluster(features([(1, 0), (0, 1), (0, 1)])).tolist() == [1, 0, 0]


def test_size_and_level_keep_like_shapes_apart():
    comma, other_comma, apostrophe, large = (0.49, 1, 0.3), (0.51, 1, 0.3), (0.5, 1, -0.4), (1, 2, 0.3)
    classes = cluster(features([(1, 0)] * 4, [comma, other_comma, apostrophe, large]))
    assert (classes[0], classes[1], len(set(classes))) == (0, 0, 3)


def test_classes_merge_only_if_both_neighbours_and_pictures_agree():
    e, worn_e, c, o, left, right = range(6)
    words = [(left, e, right), (left, worn_e, right), (right, c, left), (left, o, right)] * 40
    angles = np.array([0, 0.2, -0.2, 1, 2, 3])
    means = features(np.column_stack([np.cos(angles), np.sin(angles)]))
    merged = merge_by_neighbours(np.tile([0.1, 0.1, 1], len(words)), np.ravel(words), means)
    e, worn_e, c, o = merged[1:12:3]
    assert e == worn_e
    assert len({e, c, o}) == 3


def test_classes_needed():
    assert [classes_needed([5, 3, 1, 1], share) for share in (0.5, 0.51, 0.9, 1)] == [1, 2, 3, 4]
