"""The conformance test fails on engines that break the contract. Each fault is laid over real answers."""

from dataclasses import replace
from functools import cache

import pytest

from ocrfuse.engines.tesseract import Tesseract
from ocrfuse.plugin import Alternative, Box, Engine, EngineOptions, Glyph, Line
from ocrfuse.testing import EngineContract
from tests.engines.real import loaded

PAGE = EngineContract.page


@cache
def real_answer(ability):
    return getattr(loaded(Tesseract), ability)(PAGE.strips() if ability == "read_lines" else PAGE.pixels)


def contract_of(**members):
    engine = type("Faulty", (Engine,), {"name": "faulty", "check": lambda self: "1"} | members)
    contract = type("Contract", (EngineContract,), {"engine": engine})
    contract.setup_class()
    return contract()


def each_glyph(**changes):
    return lambda readings: [[replace(glyph, **changes) for glyph in line] for line in readings]


def each_word(**changes):
    return lambda lines: [replace(line, words=[replace(w, **changes) for w in line.words]) for line in lines]


@pytest.mark.parametrize(
    ("ability", "fault", "complaint"),
    [
        ("read_lines", lambda readings: readings[1:], "one reading for each line"),
        ("read_lines", lambda readings: readings[::-1], "it read"),
        ("read_lines", lambda _: [[Glyph(text)] for text, _ in PAGE.lines], "more than one character"),
        ("read_lines", each_glyph(confidence=96), "not a probability"),
        ("read_lines", each_glyph(confidence=float("nan")), "not a probability"),
        ("read_lines", each_glyph(box=Box(900, 0, 920, 64)), "outside"),
        ("read_lines", each_glyph(alternatives=[Alternative("T")]), "twice"),
        ("read_lines", each_glyph(alternatives=[Alternative("1", 0.9)]), "more than 1"),
        ("read_lines", each_glyph(alternatives=[Alternative("1", 0), Alternative("2", 0.1)]), "best first"),
        ("find_lines", lambda lines: lines[1:], "was found at None"),
        ("find_lines", lambda lines: [Line() for _ in lines], "a line needs a box"),
        ("find_lines", lambda _: [Line(box=replace(ink, right=99)) for _, ink in PAGE.lines], "was found at"),
        ("read_page", each_word(box=None), "needs a box"),
        ("read_page", each_word(glyphs=[Glyph("x")]), "spell"),
        ("read_page", each_word(confidence=-1), "not a probability"),
    ],
)
def test_a_faulty_answer_fails(ability, fault, complaint):
    contract = contract_of(**{ability: lambda self, images: fault(real_answer(ability))})
    with pytest.raises(AssertionError, match=complaint):
        contract.test_handles_print(ability)


def test_changing_the_image_fails():
    with pytest.raises(AssertionError, match="must not change"):
        contract_of(find_lines=lambda self, page: page.fill(0)).test_handles_print("find_lines")


def test_lines_on_a_blank_page_fail():
    contract = contract_of(find_lines=lambda self, page: real_answer("find_lines"))
    with pytest.raises(AssertionError, match="blank page"):
        contract.test_handles_blank_paper("find_lines")


class NeedsKey(EngineOptions):
    key: str


@pytest.mark.parametrize(
    ("members", "complaint"),
    [
        ({"find_lines": Engine.find_lines}, "must define one of"),
        ({"check": lambda self: None}, "must return a version"),
        ({"alphabet": lambda self: frozenset("abc")}, "alphabet lacks"),
        ({"alphabet": lambda self: "abc"}, "alphabet lacks"),
    ],
)
def test_a_faulty_description_fails(members, complaint):
    with pytest.raises(AssertionError, match=complaint):
        contract_of(**{"find_lines": lambda self, page: []} | members).test_describes_itself()


def test_an_option_without_a_default_fails():
    contract = contract_of(find_lines=lambda self, page: [])
    contract.engine.Options = NeedsKey
    with pytest.raises(AssertionError, match="key needs a default"):
        contract.test_describes_itself()


def test_an_engine_without_an_entry_point_fails():
    with pytest.raises(AssertionError, match="no entry point"):
        contract_of().test_is_registered()
