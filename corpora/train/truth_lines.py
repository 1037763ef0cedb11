"""Line images with their true text, cut exactly as a run cuts them."""

from collections.abc import Sequence

from ocrfuse.ink.line_image import cut_line_image
from ocrfuse.model import Box, Line
from ocrfuse.model.conventions import written_line
from ocrfuse.model.geometry import centre
from ocrfuse.model.pixels import Pixels
from ocrfuse.training import Sample


def truth_samples(page: Pixels, truth: Sequence[Line], found: Sequence[Line]) -> list[Sample]:
    """Cut each true line as the detector found it or, where it did not, along the truth's own outline."""
    samples = []
    for line in truth:
        text = written_line(line.text)
        if text and line.box:
            same = [other for other in found if other.box and _same_line(line.box, other.box)]
            samples.append((cut_line_image(page, same[0] if len(same) == 1 else line).pixels, text))
    return samples


def _same_line(truth: Box, found: Box) -> bool:
    slack = min(truth.height, found.height)
    return (
        abs(centre(truth)[1] - centre(found)[1]) < 0.35 * slack
        and max(abs(truth.left - found.left), abs(truth.right - found.right)) < 0.8 * slack
        and found.height < 2 * truth.height
    )
