"""Random words in the shape of real text: sentences, titles, names, dates and the set words of documents."""

import random
import re
from functools import cache

from corpora.generator.figures import number
from corpora.generator.words import random_words

_OPENINGS = {
    "en": "The The The The In It This A We He They But For As If These There When However, She On",
    "fr": "Le La Les Il Il Elle On Nous Ce Cette En Dans Mais Un Une Pour Si Je Au Cependant,",
    "de": "Der Die Die Das Es Er Sie In Im Wir Ein Eine Auch Aber Nach Bei Wenn Diese Man So",
    "es": "El La Los Las En Por Pero Se No Un Este Si",
    "it": "Il La Le In Per Ma Si Non Un Questo Se Nel",
    "nl": "De Het Een In Hij Dit Maar Er Op Als Wij",
    "pt": "O A Os As Em Por Mas Não Um Este Se No",
    "la": "Et Sed Nam Quod Si Cum Non Hoc Item Ergo In",
}
# Each key's wordings in English, French and German. Other languages get random words.
_TERMS = {
    "figure": ("Figure|Fig.|FIGURE|Chart|Exhibit", "Figure|Fig.|Graphique", "Abb.|Abbildung|Bild|Fig."),
    "table": ("Table|TABLE|Table", "Tableau|TABLEAU", "Tabelle|Tab."),
    "source": ("Source:|Note:|Notes:", "Source :|Note :", "Quelle:|Anmerkung:"),
    "abstract": ("Abstract|Summary", "Résumé", "Zusammenfassung"),
    "keywords": ("Keywords:|Index Terms:", "Mots-clés :", "Schlagwörter:"),
    "references": ("References|Bibliography", "Références|Bibliographie", "Literatur"),
    "section": (
        "Introduction|Results|Methods|Discussion|Conclusion|Background|Related Work|Overview",
        "Introduction|Résultats|Méthode|Discussion|Conclusion",
        "Einleitung|Ergebnisse|Methoden|Diskussion|Fazit",
    ),
    "chapter": ("Chapter|Part|Book", "Chapitre|Livre", "Kapitel|Teil|Buch"),
    "contents": ("Contents|Table of Contents|Programme", "Table des matières|Sommaire", "Inhalt|Programm"),
    "scene": ("Scene|Act", "Scène|Acte", "Szene|Auftritt"),
    "page": ("Page", "Page", "Seite"),
    "by": ("By|by", "Par|par", "Von|von"),
    "dear": ("Dear Mr.|Dear Dr.|Dear Mrs.|Dear", "Cher Monsieur|Chère Madame", "Sehr geehrter Herr|Liebe"),
    "yours": ("Yours sincerely,|Very truly yours,|Sincerely,", "Cordialement,", "Mit freundlichen Grüßen"),
    "memo": ("To:|From:|Date:|Subject:|Cc:", "À :|De :|Date :|Objet :", "An:|Von:|Datum:|Betreff:"),
    "field": (
        "Name|Address|Date|Phone|City|Signature|Account No.|Date of birth|Invoice No.|Reference|Title",
        "Nom|Prénom|Adresse|Date|Téléphone|Ville|Signature|Référence",
        "Name|Vorname|Anschrift|Datum|Telefon|Ort|Unterschrift|Kunden-Nr.",
    ),
    "invoice": ("Invoice|Tax Invoice|Receipt|Statement", "Facture|Reçu|Devis", "Rechnung|Quittung|Beleg"),
    "item": ("Item|Qty|Price|Amount", "Article|Qté|Prix|Montant", "Artikel|Menge|Preis|Betrag"),
    "total": (
        "Subtotal|Discount|Tax|Rounding|Total|Cash|Change",
        "Sous-total|Remise|TVA|Total TTC|Espèces|Rendu",
        "Netto|Rabatt|MwSt.|Summe|Bar|Rückgeld",
    ),
    "street": ("Street|Road|Avenue|Lane", "rue|avenue|boulevard", "Straße|Weg|Platz"),
    "month": (
        "January|March|April|June|July|September|October|December",
        "janvier|mars|avril|juin|juillet|septembre|octobre|décembre",
        "Januar|März|April|Juni|Juli|September|Oktober|Dezember",
    ),
}
_QUOTES = {"en": "“”", "de": "„“", "nl": "“”"}
_ELIDED = frozenset(["l", "d", "c", "j", "m", "n", "s", "t", "qu", "dell", "all"])
_VOWELS = "aeiouyäöüéèêàáíóúâîô"
_SYLLABLE = re.compile(f"(?<=\\w\\w)(?<![cstp](?=h))(?=(?:[^\\W{_VOWELS}]|[cstp]h)[{_VOWELS}]\\w)")


@cache
def _hyphenated(word: str) -> str:
    return _SYLLABLE.sub("\u00ad", word) if len(word) > 5 else word


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


class Writer:
    def __init__(self, rng: random.Random, language: str) -> None:
        self.rng, self.language = rng, language
        self.hyphenation = rng.choice([0, 0, 0.4, 0.7, 1])  # the share of words that may break
        self.marks = 0.0  # the share of sentences that refer to a note or a source
        self._figures = rng.choice([0.002, 0.01, 0.02, 0.05])
        self._emphasis = rng.choice([0, 0, 0.05, 0.2])
        self._sentence = rng.uniform(13, 26)
        self._mark = rng.choice(["<sup>{}</sup>", "<sup>{}</sup>", " [{}]", " ({})"])
        self._title_case = language == "en" and rng.random() < 0.5
        self._thin = "\u00a0" * (language == "fr" and rng.random() < 0.7)
        self._decimal = "." if language == "en" else rng.choice(",,.")

    def word(self, shortest: int = 4) -> str:
        while not shortest <= len(word := random_words(self.rng, self.language)[0]) <= 13:
            pass
        return word

    def _words(self, count: int) -> list[str]:
        words = random_words(self.rng, self.language, count)
        if self.language in ("fr", "it"):  # the lists hold elided words without their apostrophe
            return [f"{word}’{self.word(2)}" if word in _ELIDED else word for word in words]
        return words

    def phrase(self, fewest: int = 1, most: int = 3) -> str:
        words = self._words(self.rng.randint(fewest, max(fewest, most)) - 1)
        return capital(" ".join([*words, self.word()]))

    def within(self, characters: float) -> str:
        """A phrase that nearly fills a measure."""
        text = capital(self.word(3))
        while len(longer := f"{text} {self.word(2)}") <= characters:
            text = longer
        return text

    def title(self, fewest: int = 1, most: int = 6) -> str:
        words = self.phrase(fewest, most).split()
        if len(words) > 5 and self.rng.random() < 0.25:
            words[2] += self.rng.choice(":,")
        return " ".join(capital(word) if self._title_case and len(word) > 3 else word for word in words)

    def terms(self, key: str) -> list[str]:
        if self.language in (known := ("en", "fr", "de")):
            return _TERMS[key][known.index(self.language)].split("|")
        if key in ("figure", "table"):
            return ["Fig.", "Figura"] if key == "figure" else ["Tab.", "Tabla", "Tabella"]
        return [capital(self.word()) + ":" * term.endswith(":") for term in _TERMS[key][0].split("|")]

    def term(self, key: str) -> str:
        return self.rng.choice(self.terms(key))

    def sentence(self, length: int = 0) -> str:
        rng = self.rng
        length = length or max(3, round(rng.gammavariate(4, self._sentence / 4)))
        words = [*self._words(length - 1), self.word()]
        for index, word in enumerate(words):
            chance = rng.random()
            if chance < self._figures:
                word = number(rng).replace(" ", "\u00a0")
            elif chance > 0.985:
                word = capital(word)
            elif chance > 0.977:
                word += "-" + self.word()
            elif rng.random() < self.hyphenation:
                word = _hyphenated(word)
            if index < length - 2 and len(word) > 3 and rng.random() < 0.12:
                word += rng.choices([",", self._thin + ";", self._thin + ":"], [14, 1, 0.6])[0]
            words[index] = word
        opens = self.language in _OPENINGS and rng.random() < 0.7
        words[0] = rng.choice(_OPENINGS[self.language].split()) if opens else capital(words[0])
        if length > 7 and rng.random() < 0.12 + self._emphasis:
            emphatic = rng.random() < self._emphasis / (0.12 + self._emphasis)
            pairs = ["()", _QUOTES.get(self.language, "«»")]
            opening, closing = (
                rng.choice([("<i>", "</i>")] * 3 + [("<b>", "</b>")])
                if emphatic
                else tuple(rng.choice(pairs))
            )
            start = rng.randrange(1, length - 5)
            words[start] = opening + words[start]
            words[start + rng.randrange(4)] += closing
        mark = self._mark.format(rng.randint(1, 30)) if rng.random() < self.marks else ""
        return " ".join(words) + mark + rng.choices(".?!", [40, 1, 0.6])[0]

    def prose(self, characters: float) -> str:
        text = self.sentence(max(2, round(characters / 6)) if characters < 110 else 0)
        while len(text) < characters - 50:
            text += " " + self.sentence()
        return text

    def surname(self) -> str:
        return capital(self.word(5))

    def name(self) -> str:
        first = capital(self.word())
        return f"{self.rng.choice([first, first, first[0] + '.'])} {self.surname()}"

    def digits(self, pattern: str) -> str:
        return re.sub("9", lambda _: str(self.rng.randrange(10)), pattern)

    def date(self) -> str:
        day, month, year = self.rng.randint(1, 28), self.rng.randint(1, 12), self.rng.randint(1880, 2030)
        written = f"{day}{'.' * (self.language == 'de')} {self.term('month')} {year}"
        return self.rng.choice([written, written, f"{day:02}/{month:02}/{year}", f"{day}.{month}.{year}"])

    def amount(self) -> str:
        return f"{self.rng.randint(0, self.rng.choice([9, 30, 99, 999]))}{self._decimal}{self.digits('99')}"

    def site(self) -> str:
        return (
            self.rng.choice(["www.", f"{self.word()}@"]).lower()
            + self.word().lower().replace("'", "")
            + ".example"
        )

    def address(self) -> list[str]:
        street = f"{self.rng.randint(1, 240)} {self.surname()} {self.term('street')}"
        town = self.rng.choice(["{0} {1}", "{1}, {0}"]).format(self.digits("99999"), self.surname())
        more = [self.digits("Tel. 099 999 9999"), self.site()]
        return [street, town, *more[: self.rng.choice([0, 0, 1, 2])]]

    def value(self) -> str:
        """What is filled into a form."""
        code = self.digits(self.rng.choice(["99999", "999-9999", "A9999999", "99/999"]))
        return self.rng.choice([self.name(), self.date(), self.amount(), self.phrase(), code])

    def roman(self) -> str:
        return self.rng.choice(["", "", "X", "XX"]) + self.rng.choice(
            ["I", "II", "III", "IV", "V", "VII", "IX"]
        )
