"""Read the page images of a IIIF manifest, in Presentation 2 or 3."""

import re
from collections.abc import Iterator
from typing import Any

from ocrfuse.files.addresses import is_address, joined
from ocrfuse.formats.manifests.listing import Canvas, Json, ListedPage, Listing, clean_label
from ocrfuse.formats.manifests.rights import with_rights
from ocrfuse.formats.parsing import MAX_NUMBER
from ocrfuse.model.errors import InputError

# By the version of the Image API: how to ask for all the pixels. A server that caps the size refuses `full`.
_WHOLE_IMAGE = {
    1: ["full/{}/native.jpg"],
    2: ["full/{}/default.jpg", "max/{}/default.jpg"],
    3: ["max/{}/default.jpg"],
}
_NO_IMAGE = {"rdf:nil", "http://www.w3.org/1999/02/22-rdf-syntax-ns#nil"}  # as one option of a choice
_REGION = re.compile(r"xywh=(?:pixel:|(percent):)?" + ",".join([r"(\d{1,9}(?:\.\d+)?)"] * 4))


def read_iiif(manifest: Json, address: str) -> Listing:
    if _kind(manifest) == "Collection":
        raise InputError("it is a IIIF collection: name the manifests in it")
    if _kind(manifest) != "Manifest":
        raise InputError("it is JSON, but not a IIIF manifest")
    sequences = _objects(manifest.get("sequences"))  # any after the first are other orders of the same pages
    canvases = _objects(sequences[0].get("canvases") if sequences else manifest.get("items"))
    pages = [page for canvas in canvases for page in _pages(canvas, address)]
    return Listing(pages, _label(manifest), _about(manifest, sequences[0] if sequences else {}))


def _pages(canvas: Json, address: str) -> list[ListedPage]:
    """One for each part of it that has an image. Later images of the same part are other views of it."""
    name, size = joined(address, _id(canvas)), _size(canvas)
    pages: dict[tuple[float, ...] | None, ListedPage] = {}
    listed = [
        annotation for page in _objects(canvas.get("items")) for annotation in _objects(page.get("items"))
    ]
    for annotation in _objects(canvas.get("images")) + listed:
        if body := next(_images(annotation.get("body") or annotation.get("resource")), None):
            region = _region(annotation.get("target") or annotation.get("on"), size)
            locations, image, problem = _image(body, address)
            place = Canvas(name if is_address(name) else None, size, region, image)
            pages.setdefault(region, ListedPage(_label(canvas), locations, place, problem))
    return list(pages.values()) or [ListedPage(_label(canvas), ())]


def _images(bodies: Any) -> Iterator[Json]:
    for body in _objects(bodies):
        if _kind(body) == "Choice":
            for key in ("default", "items", "item"):
                yield from _images(body.get(key))
        elif _kind(body) in ("Image", "SpecificResource", "") and _id(body) not in _NO_IMAGE:
            yield body


def _image(body: Json, address: str) -> tuple[tuple[str, ...], Json | None, str | None]:
    """Its locations, its description for a viewer, and why it cannot be read."""
    source = next(iter(_objects(body.get("source") or body.get("full"))), body)
    selector = next(iter(_objects(body.get("selector"))), {})
    service, version = _service(source)
    base = joined(address, _id(service)).removesuffix("/info.json").rstrip("/")
    plain, _, fragment = joined(address, _id(source)).partition("#")
    is_whole = not selector and not _REGION.search(fragment)
    if not is_whole and not (is_address(base) and _kind(selector) == "ImageApiSelector"):
        return (), None, "its canvas shows part of an image, and no image service cuts that part out"
    region, rotation = selector.get("region", "full"), selector.get("rotation", 0)
    served = [
        f"{base}/{region}/{rest.format(rotation)}" for rest in _WHOLE_IMAGE[version] if is_address(base)
    ]
    locations = tuple(dict.fromkeys(served + [plain] * (is_whole and bool(plain))))
    if not (shown := [place for place in locations if is_address(place)]):
        return locations, None, None
    if not is_whole:
        return locations, {"id": shown[0], "type": "Image", "format": "image/jpeg"}, None
    image: Json = {"id": plain if plain in shown else shown[0], "type": "Image"}
    image |= {key: source[key] for key in ("format",) if isinstance(source.get(key), str) and plain in shown}
    image |= dict(zip(("width", "height"), map(round, _size(source) or ()), strict=False))
    if served:
        sign = "@" * (version < 3)
        profile = next(
            (entry for entry in _listed(service.get("profile")) if isinstance(entry, str)), "level0"
        )
        image["service"] = [{f"{sign}id": base, f"{sign}type": f"ImageService{version}", "profile": profile}]
    return locations, image, None


def _service(image: Json) -> tuple[Json, int]:
    """The image's service, if it has one, and its version."""
    for service in _objects(image.get("service")):
        signs = f"{_kind(service)} {service.get('@context')} {service.get('profile')}"
        if stated := re.search(r"(?:ImageService|iiif\.io/api/image/)([123])", signs):
            return service, int(stated[1])
        if "iiif/image-api" in signs:
            return service, 1
        if not service.keys() - {"@id", "id"}:
            return service, 2
    return {}, 2


def _region(target: Any, size: tuple[float, float] | None) -> tuple[float, ...] | None:
    """From a fragment of the target's address or from its selector. None stands for the whole canvas."""
    if not size or not (match := _REGION.search(str(target))):
        return None
    units = [side / 100 if match[1] else 1 for side in size * 2]
    region = tuple(float(value) * unit for value, unit in zip(match.groups()[1:], units, strict=True))
    return region if all(region[2:]) and region != (0, 0, *size) else None


def _about(manifest: Json, sequence: Json) -> Json:
    """What a manifest that shows the same images should repeat."""
    if not sequence:
        keys = "label", "summary", "metadata", "requiredStatement", "rights", "provider", "viewingDirection"
        return {key: manifest[key] for key in (*keys, "behavior") if manifest.get(key)}
    either = sequence | manifest
    about = {
        "label": _by_language(manifest.get("label")),
        "summary": _by_language(manifest.get("description")),
        "metadata": [
            _entry(row.get("label"), row.get("value")) for row in _objects(manifest.get("metadata"))
        ],
        "requiredStatement": manifest.get("attribution") and _entry("Attribution", manifest["attribution"]),
        "viewingDirection": either.get("viewingDirection"),
        "behavior": _listed(either.get("viewingHint")),
    }
    licences = map(_id, _objects(manifest.get("license")))
    return with_rights({key: value for key, value in about.items() if value}, licences)


def _entry(label: Any, value: Any) -> Json:
    return {"label": _by_language(label), "value": _by_language(value)}


def _label(resource: Json) -> str | None:
    texts = _by_language(resource.get("label"))
    return clean_label(" ".join(texts.get("none") or next(iter(texts.values()), [])))


def _by_language(value: Any) -> dict[str, list[str]]:
    """Version 3's form of a text, from either version's."""
    texts: dict[str, list[str]] = {}
    for part in _listed(value):
        if not isinstance(part, dict):
            part = {"none": part}
        elif "@value" in part:
            part = {str(part.get("@language") or "none"): part["@value"]}
        for language, entries in part.items():
            texts.setdefault(language, []).extend(map(str, _listed(entries)))
    return texts


def _size(resource: Json) -> tuple[float, float] | None:
    try:
        width, height = float(resource["width"]), float(resource["height"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return (width, height) if 1 <= width < MAX_NUMBER and 1 <= height < MAX_NUMBER else None


def _id(resource: Json) -> str:
    name = resource.get("id") or resource.get("@id")
    return name.strip() if isinstance(name, str) else ""


def _kind(resource: Json) -> str:
    """Without version 2's prefix, as in `sc:Canvas`."""
    kinds = _listed(resource.get("type") or resource.get("@type"))
    return str(kinds[0]).rpartition(":")[2] if kinds else ""


def _objects(value: Any) -> list[Json]:
    """JSON-LD may give one value for a list, and an address for an object."""
    parts = ({"id": part} if isinstance(part, str) else part for part in _listed(value))
    return [part for part in parts if isinstance(part, dict)]


def _listed(value: Any) -> list[Any]:
    return [part for part in (value if isinstance(value, list) else [value]) if part is not None]
