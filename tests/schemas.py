"""Validate XML against a schema, offline."""

from functools import cache
from pathlib import Path

from lxml import etree


class _LocalXlink(etree.Resolver):
    """The ALTO schemas import xlink by URL; serve the copy that lies beside them."""

    def __init__(self, schema_path: Path) -> None:
        self.schema_path = schema_path

    def resolve(self, url, public_id, context):
        if not url.endswith("xlink.xsd"):
            return None
        xlink = self.schema_path.with_name("xlink.xsd").read_bytes()
        if b"TR/xlink" in self.schema_path.read_bytes():  # the BnF's schema uses a draft namespace
            xlink = xlink.replace(b"1999/xlink", b"TR/xlink")
        return self.resolve_string(xlink, context)


@cache
def _schema(path: Path) -> etree.XMLSchema:
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_LocalXlink(path))
    return etree.XMLSchema(etree.parse(path, parser))


def assert_valid(path_or_bytes: Path | str | bytes, schema_path: Path | str) -> None:
    data = path_or_bytes if isinstance(path_or_bytes, bytes) else Path(path_or_bytes).read_bytes()
    schema = _schema(Path(schema_path))
    assert schema.validate(etree.fromstring(data)), "\n".join(map(str, list(schema.error_log)[:5]))
