"""The one kind of image that the layers pass to each other."""

import numpy as np
from numpy.typing import NDArray

# Rows by columns, 8-bit grey, dark ink on light paper.
Pixels = NDArray[np.uint8]
