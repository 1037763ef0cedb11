"""Training of kraken recognition networks. Only this package and two engines import PyTorch."""

from ocrfuse.model.pixels import Pixels

Sample = tuple[Pixels, str]  # a line's image and its true text
