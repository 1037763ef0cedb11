"""Tells a file that a crash or a broken copy has damaged from one that a person has edited."""

import gzip
import json
import zlib
from pathlib import Path
from xml.parsers import expat

_ENDINGS = {".pdf": b"%%EOF", ".png": b"IEND"}
_TAIL = 1024  # bytes, among which the ending must be


def is_damaged(path: Path) -> bool:
    """Whether the file is blank, or stops before its format's end. Plain text has no such end."""
    data = path.read_bytes()
    if path.suffix == ".gz":
        try:
            return not gzip.decompress(data)
        except (OSError, EOFError, zlib.error):
            return True
    # After a power cut, the blocks that were never written read as zeros. One zero may be UTF-16.
    if not data or data.endswith(bytes(4)):
        return True
    if path.suffix in (".xml", ".hocr", ".svg"):
        return _is_cut_xml(data)
    if path.suffix == ".json":
        return _is_cut_json(data)
    return path.suffix in _ENDINGS and _ENDINGS[path.suffix] not in data[-_TAIL:]


def _is_cut_xml(data: bytes) -> bool:
    parser = expat.ParserCreate()
    try:
        parser.Parse(data, False)
    except (expat.ExpatError, ValueError, LookupError):
        return False  # a fault before the end is a slip in an edit
    try:
        parser.Parse(b"", True)
    except expat.ExpatError:
        return True
    return False


def _is_cut_json(data: bytes) -> bool:
    try:
        json.loads(data)
    except ValueError:
        return data.count(b"{") > data.count(b"}")
    return False
