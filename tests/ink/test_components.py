import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from ocrfuse.ink.components import components

SHAPES = array_shapes(min_dims=2, max_dims=2, max_side=12)


@given(
    arrays(np.uint8, SHAPES, elements=st.sampled_from([0, 0, 1, 255])),
    st.sampled_from([4, 8]),
)
def test_shapes_measure_as_in_opencv(mask, connectivity):
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask, connectivity=connectivity)
    our_labels, ours = components(mask, connectivity)
    assert (our_labels == labels).all()
    assert ours[1:].tolist() == stats[1:].tolist()
    assert ours[0].tolist() == [0, 0, *mask.shape[::-1], (mask == 0).sum()]
