"""The routes. They are private to the page in `static`. Pages go by number, so no request names a file."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import TypeVar

from flask import Flask, Response, abort, request
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

from ocrfuse.model import Box, Page
from ocrfuse.model.errors import InputError, OcrfuseError
from ocrfuse.review import bodies, guard, pictures
from ocrfuse.review.glyph_classes import GlyphClassEditor, labelling_view
from ocrfuse.review.page_view import page_view
from ocrfuse.review.session import ReviewSession
from ocrfuse.review.views import Json, edit_view, run_view, status_view
from ocrfuse.runfolder.corrections.blocks import ROLES
from ocrfuse.runfolder.corrections.edits import Addition, BlockEdit, Edit
from ocrfuse.runfolder.corrections.items import PageItem, items_of
from ocrfuse.runfolder.corrections.replay import size_of
from ocrfuse.runfolder.corrections.words import boxes_across, find_exactly

Item = TypeVar("Item")
_STALE = "this page was changed in another window: reload it"


def create_app(session: ReviewSession, target: float) -> Flask:
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = 4_000_000
    app.before_request(guard.refuse_other_origins)
    app.after_request(guard.add_security_headers)
    _explain_errors(app)
    _serve_run(app, session, target)
    _serve_pages(app, session)
    _serve_blocks(app, session)
    _serve_classes(app, session)
    return app


def _serve_run(app: Flask, session: ReviewSession, target: float) -> None:
    @app.get("/")
    def index() -> Response:
        return app.send_static_file("index.html")

    @app.get("/api/run")
    def run() -> Json:
        with session.lock:
            return run_view(session, target)

    @app.get("/api/status")
    def status() -> Json:
        return status_view(session)

    @app.post("/api/undo")
    def undo() -> Json:
        body = bodies.UndoRequest.model_validate(request.get_json())
        with session.lock:
            edits = session.withdraw(session.journal.last_action() if body.id is None else [body.id])
        entry = session.named.get(edits[0].page) if edits else None
        return {
            "count": len(edits),
            "first": edit_view(edits[0]) if edits else None,
            "page": entry.number if entry and entry.report else None,
        }

    @app.post("/api/finish")
    def finish() -> Json:
        bodies.RequestBody.model_validate(request.get_json())
        return {"problems": session.finish()}


def _serve_pages(app: Flask, session: ReviewSession) -> None:
    @app.get("/api/pages/<int:number>")
    def page(number: int) -> Json:
        entry = _item(session.entries, number)
        with session.lock:
            return page_view(entry, session.page(entry.stored.name))

    @app.get("/api/pages/<int:number>/scan")
    def scan(number: int) -> Response:
        if (entry := _item(session.entries, number)).no_scan:
            raise InputError(entry.no_scan)
        return Response(pictures.scan_jpeg(entry.stored), mimetype="image/jpeg")

    @app.post("/api/pages/<int:number>")
    def correct(number: int) -> Json:
        entry, body = (
            _item(session.entries, number),
            bodies.CorrectionRequest.model_validate(request.get_json()),
        )
        name = entry.stored.name
        with session.lock:
            page = session.page(name)
            session.correct([_word_edit(name, page, change) for change in body.changes])
            return page_view(entry, page)


def _word_edit(name: str, page: Page, change: bodies.WordChange) -> Edit | Addition:
    box, text = Box(*change.box), change.was if change.text is None else change.text
    if change.was:
        if not find_exactly(page, box, change.was):
            abort(409, _STALE)
        return Edit(kind="words", page=name, size=size_of(page), box=change.box, was=change.was, text=text)
    if not (text and box.width > 0 and box.height > 0):
        abort(400, "new text needs a place and some characters")
    keeps = tuple(map(astuple, boxes_across(page, box)))
    return Addition(page=name, size=size_of(page), box=change.box, text=text, keeps=keeps)


def _serve_blocks(app: Flask, session: ReviewSession) -> None:
    @app.post("/api/pages/<int:number>/blocks")
    def edit_block(number: int) -> Json:
        entry, body = _item(session.entries, number), bodies.BlockRequest.model_validate(request.get_json())
        with session.lock:
            page = session.page(name := entry.stored.name)
            item, other = _shown(page, body.block), _shown(page, body.other) if body.other else None
            if body.role and body.role not in ROLES[item.content]:
                abort(400, "this block cannot have that role")
            if other and other.blocks[0] is item.blocks[0]:
                abort(400, "a block cannot be moved past itself")
            if other and other.region.area != item.region.area:
                abort(400, "A block moves into or out of a margin only by a change of its role.")
            edit = BlockEdit(
                kind=body.kind,
                page=name,
                size=size_of(page),
                block=item.place,
                role=body.role,
                other=other.place if other else None,
            )
            session.correct([edit])
            return page_view(entry, page)


def _shown(page: Page, shown: bodies.ShownBlock) -> PageItem:
    items = items_of(page)
    if not 0 <= shown.index < len(items) or items[shown.index].box != Box(*shown.box):
        abort(409, _STALE)
    return items[shown.index]


def _serve_classes(app: Flask, session: ReviewSession) -> None:
    editor = GlyphClassEditor(session)

    @app.get("/api/classes")
    def classes() -> Json:
        with session.lock:
            return {"classes": editor.summaries()}

    @app.get("/api/classes/<int:number>")
    def class_view(number: int) -> Json:
        with session.lock:
            _item(editor.classes, number)
            return editor.class_view(number)

    @app.post("/api/classes/<int:number>")
    def label(number: int) -> Json:
        body = bodies.LabelRequest.model_validate(request.get_json())
        with session.lock:
            _item(editor.classes, number)
            labelling = editor.labelling(number, body.label, body.spared)
            if labelling.edits and not body.preview:
                session.correct(labelling.edits)
            return labelling_view(labelling)

    @app.post("/api/thumbnails")
    def thumbnails() -> Response:
        body = bodies.ThumbnailRequest.model_validate(request.get_json())
        glyphs = [(_item(session.entries, number).stored, Box(*box)) for number, box in body.glyphs]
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
