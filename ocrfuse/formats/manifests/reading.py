"""Tells a manifest from other files, and a METS file from a IIIF manifest."""

import json
import re
from pathlib import Path

from ocrfuse.formats.decoding import decode
from ocrfuse.formats.manifests.iiif import read_iiif
from ocrfuse.formats.manifests.listing import MAX_PAGES, Listing
from ocrfuse.formats.manifests.mets import read_mets
from ocrfuse.formats.parsing import parse_xml
from ocrfuse.model.errors import InputError

MAX_BYTES = 100 * 10**6

_EXPECTED = "a METS file or a IIIF manifest"
_HEAD_BYTES = 65536
_SIGNS = re.compile(
    rb'<(\w+:)?mets[\s>]|iiif\.io\\?/api\\?/presentation|type"\s*:\s*"(sc:)?(Manifest|Canvas)"'
)


def is_manifest(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES).replace(b"\0", b"")  # without its zeros, UTF-16 markup is ASCII
    except OSError:
        return False
    return bool(_SIGNS.search(head))


def read_manifest(data: bytes, address: str = "", file_group: str | None = None) -> Listing:
    """`address` is where it was downloaded from, if it was."""
    if len(data) > MAX_BYTES:
        raise InputError(f"it is past the limit of {MAX_BYTES // 10**6} MB")
    content = decode(data, expected=_EXPECTED).lstrip()
    if content.startswith("{"):
        try:
            listing = read_iiif(json.loads(content, strict=False, parse_constant=lambda _: None), address)
        except ValueError as error:
            raise InputError(f"malformed JSON: {error}") from None
        except RecursionError:
            raise InputError("its JSON is nested too deeply") from None
    elif re.match(r"(<\?xml[^>]*>\s*)?<(!doctype\s+)?html", content, re.IGNORECASE):
        raise InputError(f"it is a web page, not {_EXPECTED}")
    elif content.startswith("<") and (root := next(parse_xml(content).iter("{*}mets"), None)) is not None:
        listing = read_mets(root, address, file_group)  # an OAI-PMH answer wraps it
    else:
        raise InputError("it is neither a METS file nor a IIIF manifest")
    if len(listing.pages) > MAX_PAGES:
        raise InputError(f"it lists more than the limit of {MAX_PAGES:,} pages")
    if not any(page.locations or page.problem for page in listing.pages):
        raise InputError("it lists no page images")
    return listing
