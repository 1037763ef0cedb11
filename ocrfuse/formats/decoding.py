"""Bytes to text: the one place that knows about encodings."""

import codecs
import re

from ocrfuse.model.errors import InputError, UsageError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"GIF8", b"\0\0\0\x0cjP"): "an image, not {}",
    (b"%PDF-",): "a PDF, not {}",
    (b"PK\x03\x04", b"\x1f\x8b"): "a compressed file; unpack it first",
}
_DECLARATION = re.compile(rb"""<(?:\?xml[^>]*?encoding|meta[^>]*?charset)\s*=\s*["']?([\w.:-]+)""", re.I)

_WESTERN_CODE_PAGES = ("cp1252", "mac-roman", "cp850")
_WESTERN_ALPHABETS = ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíóúüñ", "àèéìòù", "áàâãçéêíóôõú", "åäöé", "åæøé")
_WESTERN_SIGNS = "\u00a0«»‘’“”„–—…°§£€©¡¿ºª½¼¾·•¬\u00ad"
_SIGN_IN_WORD = re.compile(r"(?<=[a-zA-Z])[^\w\x00-\x7f’‘–—…·\u00a0\u00ad](?=[a-zA-Z])|(?<=[a-z])[À-ÞŒŸ]")
_SAMPLE_BYTES = 2_000_000


def decode(data: bytes, encoding: str | None = None, *, expected: str = "an OCR file") -> str:
    """Trust a byte-order mark, then the bytes' own form, then a declaration, then `encoding`."""
    if encoding is not None and not _is_known(encoding):
        raise UsageError(f"unknown encoding {encoding!r}; examples are cp1252, iso-8859-2 and koi8-r")
    for starts, kind in _NOT_TEXT.items():
        if data.startswith(starts):
            raise InputError(f"it is {kind.format(expected)}")
    if unicode_form := _marked(data) or _unmarked_utf16(data):
        return _decode_as(data, unicode_form).lstrip("\ufeff")
    if (zero := data.find(0)) >= 0:
        raise InputError(f"{_byte_at(data, zero)} marks a binary or damaged file")
    try:
        # Files re-saved as UTF-8 often keep an old declaration; other text is never valid UTF-8 by chance.
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        legacy = _declared(data) or encoding or _western_code_page(data[:_SAMPLE_BYTES])
        if legacy is None:
            raise InputError(
                f"{_byte_at(data, error.start)} is not UTF-8, and the code page is unclear; "
                "save the file as UTF-8, or name its code page as in `ocrfuse convert --encoding cp1250`"
            ) from error
    return _decode_as(data, legacy)


def _is_known(encoding: str) -> bool:
    try:
        b"a".decode(encoding, "ignore")
    except (LookupError, ValueError):
        return False
    return True


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """Spaces and ASCII put zeros in every other byte, in any script."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 40, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared(data: bytes) -> str | None:
    """The legacy encoding that the markup names. A Unicode one is untrue of the bytes that get here."""
    match = _DECLARATION.search(data[:2048])
    if match is None:
        return None
    name = match[1].decode("ascii")
    if not _is_known(name):
        raise InputError(f"it declares the unknown encoding {name!r}")
    name = codecs.lookup(name).name
    if name == "iso8859-1" and not re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        return "cp1252"  # its superset, which Windows programs write under that name
    return None if name.startswith(("utf", "ascii")) else name


def _western_code_page(data: bytes) -> str | None:
    return next(
        (name for name in _WESTERN_CODE_PAGES if _reads_as_western(data.decode(name, "replace"))), None
    )


def _reads_as_western(text: str) -> bool:
    """In the wrong code page, accents fit no one language, outnumber plain letters or turn into signs."""
    special = re.findall(f"[^\\x00-\\x7f{_WESTERN_SIGNS}]", text.lower())
    foreign = min(sum(character not in letters for character in special) for letters in _WESTERN_ALPHABETS)
    oddities = foreign + len(_SIGN_IN_WORD.findall(text))
    return oddities <= len(special) // 20 and not re.search(r"[À-ÿ]{4}", text)


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"{_byte_at(data, error.start)} is not valid {encoding}") from error


def _byte_at(data: bytes, index: int) -> str:
    line = data.count(b"\n", 0, index) + 1
    return f"line {line}: byte 0x{data[index]:02X}"
