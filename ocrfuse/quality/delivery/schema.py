"""Validation against an XML schema that the user names. Nothing is fetched."""

import os
import re
from pathlib import Path
from typing import Any

from lxml import etree

from ocrfuse.model.errors import InputError
from ocrfuse.quality.delivery.findings import AltoFile, Finding, Severity

_XSD = "http://www.w3.org/2001/XMLSchema"
_REMOTE = re.compile(r"(?!file:)[a-z][a-z0-9+.-]+://", re.IGNORECASE)
_LINK_ATTRIBUTES = ("type", "href", "role", "arcrole", "title", "show", "actuate")


def load_schema(path: Path) -> etree.XMLSchema:
    imports = _LocalImports(path.parent)
    parser = etree.XMLParser(no_network=True, resolve_entities=False)
    parser.resolvers.add(imports)
    try:
        root = etree.fromstring(path.read_bytes(), parser, base_url=path.absolute().as_uri())
        for element in root.iter(f"{{{_XSD}}}import"):
            imports.namespaces[element.get("schemaLocation", "")] = element.get("namespace", "")
        return etree.XMLSchema(root)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except (etree.XMLSyntaxError, etree.XMLSchemaParseError) as error:
        if imports.missing:
            raise InputError(
                f"{path}: it imports {imports.missing}, and nothing is fetched: put that file beside it"
            ) from None
        raise InputError(f"{path}: not a usable XML schema: {' '.join(str(error).split())}") from None


def check_schema(file: AltoFile, schema: etree.XMLSchema) -> None:
    if not schema.validate(file.root):
        for entry in schema.error_log:  # type: ignore[attr-defined]
            message = " ".join(re.sub(r"\{[a-z]+:[^}]*\}", "", entry.message).split())
            file.findings.append(Finding(str(file.path), entry.line, Severity.MAJOR, "schema", message))


class _LocalImports(etree.Resolver):
    """Answers every URL: XLink's from memory, any other with the file of its name beside the schema."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.namespaces: dict[str, str] = {}
        self.missing: str | None = None

    def resolve(self, url: str | None, public_id: str | None, context: Any) -> Any:  # type: ignore[override]
        if not url or not _REMOTE.match(url):
            return None
        name = url.rpartition("/")[2]
        if name == "xlink.xsd":
            return self.resolve_string(
                _xlink(self.namespaces.get(url, "http://www.w3.org/1999/xlink")), context, base_url=None
            )
        if (self.folder / name).is_file():
            return self.resolve_filename(os.fsencode(self.folder / name), context)  # type: ignore[attr-defined]
        self.missing = url
        return self.resolve_string("<missing/>", context, base_url=None)


def _xlink(namespace: str) -> bytes:
    """The part of XLink that ALTO uses. The BnF's schema imports it under a draft's namespace."""
    root = etree.Element(f"{{{_XSD}}}schema", targetNamespace=namespace, attributeFormDefault="qualified")
    group = etree.SubElement(root, f"{{{_XSD}}}attributeGroup", name="simpleLink")
    for name in _LINK_ATTRIBUTES:
        for parent in (root, group):
            etree.SubElement(parent, f"{{{_XSD}}}attribute", name=name)
    return etree.tostring(root)
