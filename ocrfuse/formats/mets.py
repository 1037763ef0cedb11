"""Write the METS manifest of a document's ALTO files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lxml import etree

from ocrfuse.formats.building import add, new_root, serialise

RATES_NAMESPACE = "urn:ocrfuse:rates:1"
_XLINK = "http://www.w3.org/1999/xlink"


@dataclass(frozen=True)
class ManifestFile:
    """One page's file."""

    name: str
    size: int
    sha256: str
    label: str | None = None  # of the page


def render_manifest(
    label: str, software: str, rates: Mapping[str, str], entries: Sequence[ManifestFile]
) -> bytes:
    root = new_root("mets", "http://www.loc.gov/METS/")
    agent = add(add(root, "metsHdr"), "agent", {"ROLE": "CREATOR", "TYPE": "OTHER", "OTHERTYPE": "SOFTWARE"})
    add(agent, "name", text=software)
    technical = add(add(root, "amdSec"), "techMD", {"ID": "RATES"})
    data = add(add(technical, "mdWrap", {"MDTYPE": "OTHER", "OTHERMDTYPE": "ocrfuse-rates"}), "xmlData")
    figures = etree.SubElement(data, f"{{{RATES_NAMESPACE}}}rates", nsmap={"ocr": RATES_NAMESPACE})
    for name, value in rates.items():
        add(figures, name, text=value)
    files = add(add(root, "fileSec"), "fileGrp", {"USE": "ocr"})
    structure = add(root, "structMap", {"TYPE": "physical"})
    pages = add(structure, "div", {"TYPE": "document", "LABEL": label, "ADMID": "RATES"})
    for number, entry in enumerate(entries, 1):
        name = f"ALTO_{number:08}"
        digest = {"CHECKSUM": entry.sha256, "CHECKSUMTYPE": "SHA-256"}
        file = add(files, "file", {"ID": name, "MIMETYPE": "text/xml", "SIZE": str(entry.size), **digest})
        add(file, "FLocat", {"LOCTYPE": "URL", f"{{{_XLINK}}}href": entry.name})
        page = add(pages, "div", {"TYPE": "page", "ORDER": str(number), "ORDERLABEL": entry.label})
        add(page, "fptr", {"FILEID": name})
    etree.cleanup_namespaces(root, top_nsmap={"xlink": _XLINK})
    return serialise(root)
