"""The flags that several commands share. None has a default here, since a given flag wins over a file."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ocrfuse.formats.builtin import BUILT_IN, needs_scans

if TYPE_CHECKING:
    from ocrfuse.config.job import Job

PATH = click.Path(path_type=Path, readable=False)
Decorator = Callable[[Callable[..., Any]], Any]


def switch(name: str, text: str) -> Decorator:
    return click.option(f"--{name}/--no-{name}", default=None, help=text)


def output(name: str, metavar: str, text: str, **more: Any) -> Decorator:
    return click.option("-o", "--output", name, type=PATH, metavar=metavar, help=text, **more)


def together(*options: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Any:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


encoding = click.option(
    "--encoding", metavar="NAME", help="The code page of files that are not Unicode and declare none."
)
vote_with = click.option(
    "--vote-with", multiple=True, type=PATH, metavar="PATH", help="Existing OCR that votes too."
)
language = click.option(
    "--lang", metavar="LIST", help="The languages, such as fr or fr,en; or auto.  [default: en]"
)
settings = click.option(
    "--set", multiple=True, metavar="NAME.OPTION=VALUE", help="An engine's option or weight; may be repeated."
)
reading = together(
    click.option(
        "--config", type=PATH, metavar="FILE", help="A YAML file of these settings; flags win over it."
    ),
    language,
    click.option(
        "--engines",
        metavar="LIST",
        help="Each ENGINE or NAME=ENGINE.  [default: those of tesseract,rapidocr,crnn that read --lang]",
    ),
    settings,
    click.option(
        "--segmenter", metavar="ENGINE", help="The engine that finds the lines.  [default: rapidocr]"
    ),
    click.option(
        "--preprocess",
        metavar="LIST",
        help="What prepares each image, in turn; or none.  [default: polarity]",
    ),
    click.option(
        "--device", metavar="NAME", help="A PyTorch device, such as cuda:0, for kraken and easyocr."
    ),
)


def formats(*, has_scans: bool = False) -> Decorator:
    names = ", ".join(name for name, kind in BUILT_IN.items() if has_scans or kind.render is not needs_scans)
    return click.option("--format", metavar="LIST", help=f"Any of {names}, or a plugin's.  [default: alto]")


def voting(*, has_scans: bool) -> Decorator:
    return together(
        output("output", "DIR", "Where to write.  [default: out]"),
        click.option(
            "--strategy",
            metavar="NAME",
            help="auto, majority, borda, average, bayes or dempster-shafer.  [default: auto]",
        ),
        click.option(
            "--profile", type=PATH, metavar="FILE", help="A profile that `ocrfuse calibrate` wrote."
        ),
        click.option("--reject-below", metavar="P", help="Mark words as doubtful below this confidence."),
        formats(has_scans=has_scans),
        switch("glyphs", "Write each character's box, confidence and alternatives."),
        switch("keep-long-s", "Write ſ as printed, not as s."),
    )


def job_from(flags: dict[str, Any], *, default_file: bool = False) -> "Job":
    from ocrfuse.config.loading import DEFAULT_FILE, build_job, parse_assignments

    file = flags.pop("config", None)
    if default_file and not file and not flags.get("pages") and DEFAULT_FILE.is_file():
        file = DEFAULT_FILE
    flags["set"] = parse_assignments(flags.get("set", ()))
    given = {key: list(value) if isinstance(value, tuple) else value for key, value in flags.items()}
    return build_job({key: value for key, value in given.items() if value not in (None, [], {})}, file)
