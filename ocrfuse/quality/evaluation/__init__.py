"""Measures OCR output against ground truth. `compare` does one page; `ocrfuse eval` does folders."""

from ocrfuse.quality.evaluation.comparison import Comparison, Counts, compare
from ocrfuse.quality.evaluation.profiles import PROFILES, Profile
from ocrfuse.quality.evaluation.verdicts import Verdict

__all__ = ["PROFILES", "Comparison", "Counts", "Profile", "Verdict", "compare"]
