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
    documents: Mapping[str, Document], config: str | Path | None, settings: Mapping[str, Any]
) -> Document:
    if not (isinstance(documents, Mapping) and documents):
        raise UsageError("give the documents to fuse by name, as in {'abbyy': one, 'tesseract': other}")
    for name, document in documents.items():
        if not (isinstance(name, str) and _NAME.fullmatch(name) and isinstance(document, Document)):
            raise UsageError(f"{name!r} should name a Document, in letters, digits, - and _")
    job = memory_job(settings, config, list(documents))
    # Through files, the documents get the checks that any source gets, and the caller's stay as they are.
    with temporary_folder() as folder:
        for name, document in documents.items():
            (folder / name).write_bytes(formats.render(document, "layout"))
        sources: dict[str, OcrPage | None] = {name: OcrPage(folder / name) for name in documents}
        task = Task(PAGE_NAME, folder / next(iter(documents)), PAGE_NAME, existing=sources)
        result = FileWorker(job).process(task)
    result.report.error = result.report.error and result.report.error.replace(f"{folder}{os.sep}", "")
    return document_of([checked(result)])
