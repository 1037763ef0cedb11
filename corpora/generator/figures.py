"""What is not prose: numbers, amounts, dates, addresses, formulas and the cells of tables."""

import random
import re
import string

from corpora.generator.alphabet import SIGNS, SUPERSCRIPTS
from corpora.generator.words import random_words, script_of

# In a pattern, `9` is a digit, `N` a number, `D` a decimal, `Y` a year, `R` a Roman numeral, `S` a raised
# digit, `A` a capital, `a` a small letter and `w` or `W` a word. Each stands in braces.
_NUMBERS = "{N} {N} {N} {N} {9} {9}{9} {Y} {Y} {Y} {R} {D} {D} ({9}) {N}° {N}% £{N} ${N} §_{N} {Y}-{9}{9}"
_AMOUNTS = (
    "{N} {N} {D} {D} {D} {D} {D} {D}% {D}% {N}% {N}_% -{D} –{D} +{D} ({D}) ({N}) ${D} ${N} €{D} {D}_€ €_{N} "
    "£{D} ¥{N} {N}¢ ±{D} {D}_±_{D} <{D} >{N} <_{D} ≤{N} ≥_{N} ≈{D} ~{N} {N}–{N} {N}-{N} {D}* {D}** {D}† {D}‡ "
    "{N},{9}{9}{9} {N},{9}{9}{9} {N},{9}{9}{9},{9}{9}{9} {N}_{9}{9}{9} {N}.{9}{9}{9},{9}{9} 0.{9}{9} "
    "0.0{9}{9} .{9}{9} {N},000 {Y} {Y} {Y}–{9}{9} {Y}/{9}{9} {D}‰ {9}½ {9}¼ {9}¾ {9}/{9} {D}{S} [{N}] #{N}"
)
_CODES = (
    "{9}{9}:{9}{9} {9}:{9}{9}_p.m. 1{9}:{9}0–1{9}:{9}0 {9}{9}/{9}{9}/{Y} {9}{9}.{9}{9}.{Y} {Y}-0{9}-{9}{9} "
    "{w}@{w}.com {w}.{w}@{w}.org www.{w}.{a}{a} http://{w}.gov/{w} https://{w}.eu/{w}?{a}={N}&{a}={9} "
    "{w}‿{w} {w}‿{N}.pdf {A}:\\{W} +{9}{9}_{N}_{9}{9}{9}{9} ({9}{9}{9})_{9}{9}{9}-{9}{9}{9}{9} "
    "{A}{A}{9}_{9}{A}{A} {A}{A}_{9}{9}{9}{9}{9} {A}{A}-{N}/{Y} {A}{9}{9}{A}{9} {A}{A}{A} {A}{A}{A}{A} "
    "{A}{A}{A}s {A}&{A} {9}.{9}.{9} ({a}) {a}) ({A}{A}{A}) {w}/{w} {W}® {W}™ ©_{Y} №_{N} ¶_{N} {N}_×_{N} "
    "{N}x{N} {a}_=_{D} ({a}={N}) {a}_<_0.0{9} {a}{S}_+_{a}{S} {N}_÷_{9} {a}_≠_{9} √{9} {a}_→_∞ {a}^{9} "
    "{D}_×_10{S} {N}_m² {N}_cm³ {D}_°C {N}_μg/m³ {D}_mg/kg {N}_km/h {N}_kWh CO₂ H₂O {a}_|_{a} ⦃{w}⦄ <{w}> "
    "{w}{S} {w}.{S}{S} {w},{S} {N}ᵗʰ 1ˢᵗ 2ⁿᵈ 1ᵉʳ {9}ᵉ {R}ᵉ Mᵐᵉ Mˡˡᵉ Dʳ Mʳ Sᵗ Cⁱᵉ α_=_{D} Δ{A} {W}_·_{W}"
)
_TINY = (
    "{9} {9} {9} {9} {9}{9} {9}{9} {9}{9} {9}{9} {9}. "
    "{A} {A} {a} {A}{A} {A}{9} {a}. x X X - – — • * % 0 1 n/a"
)
_LITERAL = str.maketrans("_‿⦃⦄", " _{}")


def number(rng: random.Random) -> str:
    """As in running text."""
    return _fill(rng, _NUMBERS, "en")


def office_word(rng: random.Random, language: str) -> str:
    """An amount, date, address, unit or formula. It may hold spaces."""
    latin = script_of(language) == "Latn"
    return _fill(rng, _CODES if rng.random() < (0.55 if latin else 0.1) else _AMOUNTS, language)


def table_cells(rng: random.Random, language: str) -> str:
    """One cell, or a few that the detector took for one line."""
    kind = rng.random()
    if kind < 0.3:
        return _fill(rng, _TINY, language) if kind > 0.02 else rng.choice(SIGNS)
    if kind < 0.45:
        return " ".join(random_words(rng, language, rng.randint(1, 2))).capitalize()
    if kind < 0.6:
        return office_word(rng, language)
    pattern = rng.choice(_AMOUNTS.split())
    return " ".join(_fill(rng, pattern, language) for _ in range(rng.choice([1, 1, 1, 1, 2, 4])))


def _fill(rng: random.Random, patterns: str, language: str) -> str:
    pattern = rng.choice(patterns.split())
    return re.sub(r"\{(.)\}", lambda field: _field(rng, field[1], language), pattern).translate(_LITERAL)


def _field(rng: random.Random, kind: str, language: str) -> str:
    match kind:
        case "N":
            return str(rng.randint(1, rng.choice([12, 99, 99, 999, 999])))
        case "D":
            decimals = "".join(rng.choices(string.digits, k=rng.choice([1, 1, 2, 2, 3])))
            return f"{rng.randint(0, rng.choice([9, 99, 99, 999]))}{rng.choice('..,')}{decimals}"
        case "Y":
            return str(rng.randint(rng.choice([1400, 1750, 1980]), 2035))
        case "R":
            tens = rng.choice(["", "", "X", "XX", "XL", "L", "C", "MDC"])
            return tens + rng.choice(["I", "II", "III", "IV", "V", "VI", "VIII", "IX"])
        case "w" | "W":
            word = random_words(rng, language if script_of(language) == "Latn" else "en")[0]
            return word.capitalize() if kind == "W" else word.lower()
    choices = {
        "9": string.digits,
        "S": SUPERSCRIPTS,
        "A": string.ascii_uppercase,
        "a": string.ascii_lowercase,
    }
    return rng.choice(choices[kind])
