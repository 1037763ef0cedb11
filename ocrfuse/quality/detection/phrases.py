"""Which words, and pairs of words, the training prose holds: a Bloom filter, so now and then a false yes."""

import zlib
from collections.abc import Iterable

_BITS = 2_400_000


def _places(phrase: str) -> tuple[int, int]:
    data = phrase.encode(errors="replace")
    return zlib.crc32(data) % _BITS, zlib.crc32(data[::-1]) % _BITS


class Phrases:
    def __init__(self, bits: bytes) -> None:
        self.bits = bits

    @classmethod
    def of(cls, phrases: Iterable[str]) -> "Phrases":
        bits = bytearray(_BITS // 8)
        for phrase in phrases:
            for place in _places(phrase):
                bits[place >> 3] |= 1 << (place & 7)
        return cls(bytes(bits))

    def __contains__(self, phrase: str) -> bool:
        first, second = _places(phrase)
        return bool(self.bits[first >> 3] >> (first & 7) & self.bits[second >> 3] >> (second & 7) & 1)
