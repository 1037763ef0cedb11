"""The three recurrent networks, which serve both languages, and their export as one ONNX file.

They follow "Combining character level and word level RNNs for post-OCR error detection", an entry to the
ICDAR 2017 competition, with four departures:

- LSTMs take the place of GRUs.
- The language model passes on each character's cost, and not its whole distribution.
- The threshold is lowered, where the paper doubles the weight of errors.
- A Bloom filter of words and word pairs (`Phrases`) replaces the word-level language model.
"""

import io
import warnings

import torch
from torch import Tensor, nn

from ocrfuse.quality.detection.characters import CODES, SPACE
from ocrfuse.quality.detection.evidence import FEATURES

EMBEDDING, LANGUAGE_STATE, CHARACTER_STATE, WORD_INPUT, WORD_STATE = 24, 128, 40, 96, 48


class LanguageModel(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.embedding = nn.Embedding(CODES, EMBEDDING)
        self.recurrent = nn.LSTM(EMBEDDING, LANGUAGE_STATE, batch_first=True)
        self.next = nn.Linear(LANGUAGE_STATE, CODES)

    def forward(self, codes: Tensor) -> Tensor:
        """Logits of the character after each."""
        return self.next(self.recurrent(self.embedding(codes))[0])

    def surprise(self, codes: Tensor) -> Tensor:
        """For each character, its cost and the cost of the one that was expected."""
        logs = self(codes)[:, :-1].float().log_softmax(-1)
        costs = torch.cat([logs.gather(2, codes[:, 1:, None]), logs.amax(2, keepdim=True)], 2) / -3
        return torch.cat([torch.zeros_like(costs[:, :1]), costs], 1)


class Classifier(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.embedding = nn.Embedding(CODES, EMBEDDING - 2)
        self.characters = nn.LSTM(EMBEDDING, CHARACTER_STATE, batch_first=True, bidirectional=True)
        self.wrong_character = nn.Linear(2 * CHARACTER_STATE, 1)
        self.summary = nn.Sequential(nn.Linear(4 * CHARACTER_STATE + 3 + FEATURES, WORD_INPUT), nn.ReLU())
        self.words = nn.LSTM(WORD_INPUT, WORD_STATE, batch_first=True, bidirectional=True)
        self.wrong_word = nn.Sequential(
            nn.Linear(2 * WORD_STATE + WORD_INPUT, WORD_STATE), nn.ReLU(), nn.Linear(WORD_STATE, 1)
        )

    def forward(
        self, codes: Tensor, surprise: Tensor, spaces: Tensor, evidence: Tensor
    ) -> tuple[Tensor, Tensor]:
        """Logits that each character, and each word, is wrong. `spaces` are the places between words."""
        states = self.characters(torch.cat([self.embedding(codes), surprise], 2))[0]
        characters = self.wrong_character(states).float()
        cost = surprise[..., :1]
        totals = _at(torch.cat([characters.sigmoid(), cost / 4, cost * cost / 8], 2).cumsum(1), spaces)
        edges = _at(states, spaces).float()
        words = self.summary(
            torch.cat([edges[:, :-1], edges[:, 1:], totals[:, 1:] - totals[:, :-1], evidence], 2)
        )
        return characters[..., 0], self.wrong_word(torch.cat([self.words(words)[0], words], 2))[
            ..., 0
        ].float()


def _at(rows: Tensor, places: Tensor) -> Tensor:
    return rows.gather(1, places[..., None].expand(-1, -1, rows.shape[2]))


class _ExportedNetwork(nn.Module):
    """Takes one array, as detector.py lays it out."""

    def __init__(self, language_model: LanguageModel, classifier: Classifier) -> None:
        super().__init__()
        self.language_model, self.classifier = language_model, classifier

    def forward(self, rows: Tensor) -> Tensor:
        codes = rows[None, :, 0].long()
        spaces = (codes[0] == SPACE).nonzero()[:, 0]
        surprise = self.language_model.surprise(codes)
        return self.classifier(codes, surprise, spaces[None], rows[spaces[:-1], 1:][None])[1][0].sigmoid()


def export(language_model: LanguageModel, classifier: Classifier) -> bytes:
    example, file = torch.zeros(5, 1 + FEATURES), io.BytesIO()
    with warnings.catch_warnings(action="ignore"):  # about batches, of which there are none
        torch.onnx.export(
            _ExportedNetwork(language_model, classifier).eval(),
            (example,),
            file,
            input_names=["characters"],
            output_names=["wrong"],
            dynamic_axes={"characters": {0: "characters"}, "wrong": {0: "words"}},
            opset_version=18,
            dynamo=False,
        )
    return file.getvalue()
