"""Which words an operator is asked about first."""

from ocrfuse.model import Page
from ocrfuse.quality.important import important_words

IMPORTANT_WEIGHT = 1.5
# The queue goes through the pages once for each of these, asking about the words of at least that urgency.
# Strict order over the whole run would turn the page at every word.
ROUNDS = (0.6, 0.4, 0.25, 0.15, 0.1, 0.07, 0.05)


def urgencies(page: Page) -> list[float]:
    """For each word, the chance that it is wrong, weighted if readers search for such words."""
    return [
        (1 - (word.confidence or 0)) * (IMPORTANT_WEIGHT if important else 1)
        for word, important in zip(page.words, important_words(page), strict=True)
    ]
