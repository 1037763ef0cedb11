"""Word frequencies, and the likeliest word that a given one is a misreading of."""

import math
import re
import string

LANGUAGES = ("fr", "en")

_RUN = re.compile(r"[^\W\d_]+|\d+")
_LETTERS = {"fr": string.ascii_lowercase + "éèêàâçîôû", "en": string.ascii_lowercase}
_LOOK_ALIKES = [("rn", "m"), ("in", "m"), ("ni", "m"), ("li", "h"), ("ii", "u"), ("ri", "n"), ("cl", "d")]
_LONGEST_WITH_RIVAL = 20


def runs(word: str) -> list[str]:
    """Its runs of letters case-folded as wordfreq's are, and `0` for each run of digits."""
    return ["0" if run[0].isdigit() else run for run in _RUN.findall(word.casefold())]


class WordList:
    def __init__(self, language: str) -> None:
        import wordfreq

        self._frequencies = wordfreq.get_frequency_dict(language)
        self._letters = _LETTERS[language]

    def zipf(self, word: str) -> float:
        """log10 of its count in a billion words: 7 for the commonest, 1 for the rarest, 0 if unlisted."""
        return math.log10(self._frequencies.get(word, 1e-9)) + 9

    def rival(self, word: str) -> str:
        """The commonest other word that is one OCR error away, or the empty string."""
        if len(word) > _LONGEST_WITH_RIVAL:
            return ""
        cuts = [(word[:at], word[at:], word[at + 1 :]) for at in range(len(word) + 1)]
        near = {head + letter + rest for head, _, rest in cuts for letter in self._letters}
        near |= {head + letter + tail for head, tail, _ in cuts for letter in self._letters}
        near |= {head + rest for head, _, rest in cuts}
        near |= {word.replace(read, meant, 1) for read, meant in _LOOK_ALIKES}
        near.add(word[:-1].replace("f", "s") + word[-1:])  # every long s at once
        listed = sorted((near & self._frequencies.keys()) - {word})
        return max(listed, key=self._frequencies.__getitem__, default="")

    def best_split(self, word: str) -> float:
        """The Zipf value of the rarer half, at the likeliest split of two words that ran together."""
        return max((min(self.zipf(word[:at]), self.zipf(word[at:])) for at in range(1, len(word))), default=0)
