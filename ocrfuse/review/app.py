"""The routes. They are private to the page in `static`. Pages go by number, so no request names a file."""

from collections.abc import Sequence
from typing import TypeVar

from flask import Flask, Response, abort, request
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

from ocrfuse.model import Box
from ocrfuse.model.errors import OcrfuseError
from ocrfuse.review import bodies, guard, pictures
from ocrfuse.review.glyph_classes import Sheets
from ocrfuse.review.session import ReviewSession
from ocrfuse.review.views import Json, page_view, run_view, status_view
from ocrfuse.runfolder.corrections.journal import Edit
from ocrfuse.runfolder.corrections.replay import size_of
from ocrfuse.runfolder.corrections.words import find_exactly

Item = TypeVar("Item")


def create_app(desk: ReviewSession, target: float) -> Flask:
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = 4_000_000
    app.before_request(guard.refuse_strangers)
    app.after_request(guard.confine)
    _explain_errors(app)
    _serve_run(app, desk, target)
    _serve_pages(app, desk)
    _serve_classes(app, desk)
    return app


def _serve_run(app: Flask, desk: ReviewSession, target: float) -> None:
    @app.get("/")
    def index() -> Response:
        return app.send_static_file("index.html")

    @app.get("/api/run")
    def run() -> Json:
        with desk.lock:
            return run_view(desk, target)

    @app.get("/api/status")
    def status() -> Json:
        return status_view(desk)

    @app.post("/api/undo")
    def undo() -> Json:
        body = bodies.Undoing.model_validate(request.get_json())
        with desk.lock:
            edits = desk.withdraw(desk.journal.last_action() if body.id is None else [body.id])
        entry = desk.named.get(edits[0].page) if edits else None
        return {
            "count": len(edits),
            "first": edits[0].model_dump() if edits else None,
            "page": entry.number if entry and entry.report else None,
        }

    @app.post("/api/finish")
    def finish() -> Json:
        bodies.Body.model_validate(request.get_json())
        return {"problems": desk.finish()}


def _serve_pages(app: Flask, desk: ReviewSession) -> None:
    @app.get("/api/pages/<int:number>")
    def page(number: int) -> Json:
        entry = _item(desk.entries, number)
        with desk.lock:
            return page_view(entry, desk.page(entry.leaf.name))

    @app.get("/api/pages/<int:number>/scan")
    def scan(number: int) -> Response:
        return Response(pictures.scan_jpeg(_item(desk.entries, number).leaf), mimetype="image/jpeg")

    @app.post("/api/pages/<int:number>")
    def correct(number: int) -> Json:
        entry, body = _item(desk.entries, number), bodies.Correction.model_validate(request.get_json())
        name = entry.leaf.name
        with desk.lock:
            page, edits = desk.page(name), []
            for change in body.changes:
                box, text = Box(*change.box), change.was if change.text is None else change.text
                if change.was and not find_exactly(page, box, change.was):
                    abort(409, "this page was changed in another window: reload it")
                if not change.was and not (text and box.width > 0 and box.height > 0):
                    abort(400, "new text needs a place and some characters")
                edits.append(
                    Edit(
                        kind="words", page=name, size=size_of(page), box=change.box, was=change.was, text=text
                    )
                )
            desk.correct(edits)
            return page_view(entry, page)


def _serve_classes(app: Flask, desk: ReviewSession) -> None:
    sheets = Sheets(desk)

    @app.get("/api/classes")
    def classes() -> Json:
        with desk.lock:
            return {"classes": sheets.summaries()}

    @app.get("/api/classes/<int:number>")
    def sheet(number: int) -> Json:
        with desk.lock:
            _item(sheets.classes, number)
            return sheets.sheet(number)

    @app.post("/api/classes/<int:number>")
    def label(number: int) -> Json:
        body = bodies.Labelling.model_validate(request.get_json())
        with desk.lock:
            _item(sheets.classes, number)
            edits = sheets.edits(number, body.label, body.spared)
            if body.preview:
                return sheets.preview(edits)
            if edits:
                desk.correct(edits)
            return {"glyphs": len(edits)}

    @app.post("/api/thumbnails")
    def thumbnails() -> Response:
        body = bodies.Thumbnails.model_validate(request.get_json())
        glyphs = [(_item(desk.entries, number).leaf, Box(*box)) for number, box in body.glyphs]
        return Response(pictures.thumbnails(glyphs), mimetype="image/jpeg")


def _item(items: Sequence[Item], number: int) -> Item:
    return items[number] if 0 <= number < len(items) else abort(404, "this run has no such page or class")


def _explain_errors(app: Flask) -> None:
    @app.errorhandler(HTTPException)
    def refused(error: HTTPException) -> tuple[Json, int]:
        return {"error": error.description}, error.code or 500

    @app.errorhandler(ValidationError)
    def malformed(error: ValidationError) -> tuple[Json, int]:
        return {"error": "not accepted: " + error.errors()[0]["msg"].removeprefix("Value error, ")}, 400

    @app.errorhandler(OcrfuseError)
    def failed(error: OcrfuseError) -> tuple[Json, int]:
        return {"error": str(error)}, 409
