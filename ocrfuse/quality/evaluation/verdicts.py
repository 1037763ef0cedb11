"""Says of each word of the output whether it is right."""

from enum import StrEnum
from itertools import pairwise

from ocrfuse.quality.evaluation.edits import AlignedSpan, align
from ocrfuse.quality.evaluation.transcript import Characters, Transcript, text_of

# So many inserted words in a row are a passage that the truth lacks there, rather than specks.
_PASSAGE = 3


class Verdict(StrEnum):
    RIGHT = "right"
    WRONG = "wrong"
    UNMATCHED = "unmatched"  # the truth omits it, or the profile folds it to nothing


def judge(truth: Transcript, output: Transcript, edits: list[AlignedSpan], word_count: int) -> list[Verdict]:
    """One verdict for each word of the page that `output` was made from."""
    verdicts = [Verdict.UNMATCHED] * word_count
    tokens = _tokens(output)
    touched = _words_touched(output, edits)
    wrong = set()
    for stretch in align(truth.text.split(), list(map(text_of, tokens))):
        if not stretch.truth and len(stretch.output) >= _PASSAGE:
            continue
        for number in stretch.output:
            words = {character.word for character in tokens[number] if character.word is not None}
            for word in words:
                verdicts[word] = Verdict.RIGHT
            if not stretch.same:
                # "mot ?" and a rejoined "ex- ample" are one token of two words: blame the one at fault.
                wrong |= words & touched or words
    for word in wrong:
        verdicts[word] = Verdict.WRONG
    return verdicts


def _tokens(output: Transcript) -> list[Characters]:
    spaces = [i for i, character in enumerate(output.characters) if character.word is None]
    bounds = pairwise([-1, *spaces, len(output.characters)])
    return [output.characters[start + 1 : end] for start, end in bounds if start + 1 < end]


def _words_touched(output: Transcript, edits: list[AlignedSpan]) -> set[int]:
    touched = set()
    for edit in edits:
        if not edit.same:
            start, stop = edit.output.start, edit.output.stop
            near = output.characters[start:stop] or output.characters[max(start - 1, 0) : start + 1]
            touched |= {character.word for character in near if character.word is not None}
    return touched
