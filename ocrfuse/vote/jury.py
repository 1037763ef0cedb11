from ocrfuse.vote.election import elect
from ocrfuse.vote.words import spell


class Jury:
    def __init__(self, strategy, languages, profile=None):
        self.strategy = strategy

    def decide(self, lines, voters):
        return [[s.word for s in spell(c, elect(c, voters, self.strategy), voters)] for c in lines]
