"""Hand-made readings and pages for the tests of alignment, voting and layout."""

from ocrfuse.align.columns import to_columns
from ocrfuse.config.plugins import plugins
from ocrfuse.model import Alternative, Block, Box, Glyph, Line, Page, Region, Word
from ocrfuse.model.geometry import union
from ocrfuse.model.text import graphemes
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.profile import shipped_profile
from ocrfuse.vote.page import PageVote

STRATEGIES = ["auto", "majority", "borda", "average", "bayes", "dempster-shafer"]


def reading(text, confidence=0.95, doubts=None):
    """`doubts` maps a glyph's index to its confidence and its alternatives."""
    glyphs = [Glyph(cluster, confidence=confidence) for cluster in graphemes(text)]
    for index, (own, rivals) in (doubts or {}).items():
        glyphs[index].confidence = own
        glyphs[index].alternatives = [Alternative(*rival) for rival in rivals.items()]
    return glyphs


def page_vote(strategy="auto", languages=("fr",)):
    return PageVote(plugins().strategy(strategy)(), Lexicon(languages), shipped_profile())


def vote_words(readings, strategy="auto", voters=None, languages=("fr",)):
    glyphs = [reading(item) if isinstance(item, str) else item for item in readings]
    voters = voters or [Voter(f"engine{number}") for number in range(len(readings))]
    return page_vote(strategy, languages).decide([to_columns(glyphs)], voters)[0]


def vote(readings, strategy="auto", voters=None, languages=("fr",)):
    return Line(vote_words(readings, strategy, voters, languages)).text


def set_line(text, left, top, size=20):
    """Monospaced: each character is half as wide as the line is high."""
    words, x = [], left
    for word in text.split():
        words.append(Word(word, box=Box(x, top, x + len(word) * size / 2, top + size)))
        x += (len(word) + 1) * size / 2
    return Line(words, box=union(word.box for word in words))


def page_of(lines, **attributes):
    return Page([Region([Block(list(lines), box=union(line.box for line in lines))])], **attributes)
