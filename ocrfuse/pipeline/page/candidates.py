"""Has the engines read some ink in several directions, and keeps the way that reads best."""

from collections.abc import Sequence
from dataclasses import dataclass

from ocrfuse.isolation.engine_process import EngineProcess
from ocrfuse.layout.rotation import direction_of
from ocrfuse.model import Line
from ocrfuse.pipeline.page.engines import PageEngines, PageImage
from ocrfuse.pipeline.page.legibility import LEGIBLE, SURE, agreement, legibility, surest_text
from ocrfuse.pipeline.page.readings import LineReadings

LEAD = 0.15  # of the score, by which another way must read better than a line as it stands


@dataclass(frozen=True)
class Candidate:
    """One way to read some ink."""

    line: Line
    legibility: float
    # Chooses the direction. Agreement counts twice, as RapidOCR alone can be sure of text upside down.
    score: float
    characters: int  # its letters and figures

    @classmethod
    def of(cls, line: LineReadings) -> "Candidate":
        readings = list(line.glyphs.values())
        legible, characters = legibility(readings), sum(map(str.isalnum, surest_text(readings)))
        return cls(line.line, legible, (legible + agreement(readings)) / 2, characters)


@dataclass(frozen=True)
class LineTrial:
    directions: list[Line]  # a horizontal one comes first, and stays unless another is clearly better
    min_score: float = 0
    min_legibility: float = LEGIBLE


@dataclass(frozen=True)
class TrialReader:
    image: PageImage
    engines: PageEngines

    def best_directions(self, trials: Sequence[LineTrial], *, screened: bool = False) -> list[Candidate]:
        """`screened` spares the slower engines what the cheapest cannot read at all."""
        directions = [way for trial in trials for way in trial.directions]
        lines = [LineReadings(way, self.image.cut(way)) for way in directions]
        cheapest, *others = self.engines.pool.line_readers
        self._read([cheapest], lines)
        self._read(others, [line for line in lines if not screened or Candidate.of(line).legibility > 0])
        candidates, chosen = map(Candidate.of, lines), []
        for trial in trials:
            first, *rest = (next(candidates) for _ in trial.directions)
            best = max([first, *rest], key=lambda candidate: candidate.score)
            if direction_of(first.line) == 0 and first.legibility >= SURE and first.score > best.score - LEAD:
                best = first
            if best.characters and best.score >= trial.min_score and best.legibility >= trial.min_legibility:
                chosen.append(best)
        return chosen

    def _read(self, engines: Sequence[EngineProcess], lines: Sequence[LineReadings]) -> None:
        crops = [line.image.pixels for line in lines if line.image]
        for voter, readings in self.engines.read_lines(engines, self.image, crops).items() if crops else ():
            for line, glyphs in zip(lines, readings, strict=True):
                line.glyphs[voter] = glyphs
