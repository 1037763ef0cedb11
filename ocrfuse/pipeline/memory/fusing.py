"""`ocrfuse fuse` for documents in memory."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ocrfuse import formats
from ocrfuse.model import Document
from ocrfuse.model.errors import UsageError
from ocrfuse.pipeline.batch.plan import Task
from ocrfuse.pipeline.batch.worker import FileWorker
from ocrfuse.pipeline.memory.images import temporary_folder
from ocrfuse.pipeline.memory.results import PAGE_NAME, checked, document_of, memory_job
from ocrfuse.pipeline.page.inputs import OcrPage

_NAME = re.compile(r"\w[\w-]{0,99}")


def fuse_documents(
    documents: Mapping[str, Document | None], config: str | Path | None, settings: Mapping[str, Any]
) -> Document:
    if not (isinstance(documents, Mapping) and any(documents.values())):
        raise UsageError("give the documents to fuse by name, as in {'abbyy': one, 'tesseract': other}")
    for name, document in documents.items():
        if not (isinstance(name, str) and _NAME.fullmatch(name) and isinstance(document, Document | None)):
            raise UsageError(f"{name!r} should name a Document, in letters, digits, - and _")
    job = memory_job(settings, config, list(documents))
    # Through files, the documents get the checks that any source gets, and the caller's stay as they are.
    with temporary_folder() as folder:
        sources = {name: _stored(document, folder / name) for name, document in documents.items()}
        first = next(filter(None, sources.values())).path
        result = FileWorker(job).process(Task(PAGE_NAME, first, PAGE_NAME, existing=sources))
    report = result.report
    report.input, report.error = first.name, report.error and report.error.replace(f"{folder}{os.sep}", "")
    return document_of([checked(result)])


def _stored(document: Document | None, path: Path) -> OcrPage | None:
    if document is None:
        return None
    path.write_bytes(formats.render(document, "layout"))
    return OcrPage(path)
