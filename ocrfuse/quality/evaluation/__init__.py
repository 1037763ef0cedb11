"""Measures OCR output against ground truth. `compare` does one page; `ocrfuse eval` does folders."""

from ocrfuse.quality.evaluation.comparison import Comparison, Counts, compare
from ocrfuse.quality.evaluation.profiles import PROFILES, NormalisationProfile
from ocrfuse.quality.evaluation.verdicts import Verdict

Profile = NormalisationProfile  # its name in version 0.1

__all__ = ["PROFILES", "Comparison", "Counts", "NormalisationProfile", "Profile", "Verdict", "compare"]
