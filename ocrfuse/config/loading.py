"""Builds a job from a YAML file and flags, and says where a wrong setting stands."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError

from ocrfuse.config.job import Job
from ocrfuse.config.lineup import PDF_TEXT, lineup_of, source_names
from ocrfuse.config.plugins import plugins, suggestion
from ocrfuse.engines.base import EngineOptions
from ocrfuse.engines.weights import as_doi
from ocrfuse.formats.decoding import decode
from ocrfuse.model.errors import InputError, UsageError

DEFAULT_FILE = Path("ocrfuse.yaml")
MAX_BYTES = 5_000_000

Key = tuple[str, ...]


class _Origins:
    """The line of the file that gave each setting. Those without one came from flags."""

    def __init__(self, file: Path | None) -> None:
        self.file = file
        self.lines: dict[Key, int] = {}
        self.overridden: set[str] = set()

    def error(self, key: Key, message: str) -> UsageError:
        if key in self.lines:
            return UsageError(f"{self.file}, line {self.lines[key]}: {message}")
        flag = f"--set {'.'.join(key[1:])}" if key[0] == "set" else f"--{key[0].replace('_', '-')}"
        return UsageError(f"{flag}: {message}")


def build_job(flags: Mapping[str, Any], file: Path | None = None) -> Job:
    """Flags win over the file. Paths in the file are relative to its folder."""
    origins = _Origins(file)
    values = _read(file, origins) if file else {}
    for key, value in flags.items():
        if key == "set" and isinstance(value, Mapping) and isinstance(values.setdefault("set", {}), dict):
            for name, options in value.items():
                values["set"][name] = _merged(values["set"].get(name), options)
                origins.lines = {
                    k: n
                    for k, n in origins.lines.items()
                    if k[:2] != ("set", name) or set(k[2:3]) - set(options)
                }
        else:
            values[key] = value
            if origins.lines.pop((key,), None):
                origins.overridden.add(key)
    job = _validated(Job, values, (), origins)
    try:
        kinds: dict[str, Any] = {entry.name: plugins().engine(entry.engine) for entry in lineup_of(job)}
    except UsageError as error:
        raise origins.error(
            ("segmenter" if repr(job.segmenter) in str(error).partition(";")[0] else "engines",), str(error)
        ) from None
    for key, named in (("preprocess", plugins().preprocessor), ("layout_models", plugins().layout_model)):
        try:
            kinds = {name: named(name) for name in getattr(job, key)} | kinds
        except UsageError as error:
            raise origins.error((key,), str(error)) from None
    return job.model_copy(update={"set": _engine_options(job, kinds, origins)})


def _merged(old: Any, new: Any) -> Any:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return {**old, **{key: _merged(old.get(key), value) for key, value in new.items()}}
    return new


def parse_assignments(assignments: tuple[str, ...]) -> dict[str, dict[str, Any]]:
    """`kraken.model=FILE` and `tesseract.variables.user_defined_dpi=300`, as nested mappings."""
    settings: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        *path, last = key.split(".")
        if not (equals and path):
            raise UsageError(f"--set {assignment}: write it as ENGINE.OPTION=VALUE")
        place = settings
        for part in path:
            place = place.setdefault(part, {})
            if not isinstance(place, dict):
                raise UsageError(f"--set {assignment}: {part} already has a value")
        place[last] = value
    return settings


def _engine_options(job: Job, kinds: Mapping[str, Any], origins: _Origins) -> dict[str, dict[str, Any]]:
    models = dict.fromkeys(source_names(job.vote_with) + [PDF_TEXT] * job.vote_with_pdf, EngineOptions)
    models |= {name: engine.Options for name, engine in kinds.items()}
    checked = {}
    for name, options in job.set.items():
        if name in models:
            checked[name] = _validated(models[name], options, ("set", name), origins).model_dump(
                exclude_unset=True
            )
        # A file may set options for an engine that is not chosen, or for a voter that a flag leaves out.
        elif ("set", name) not in origins.lines or not (
            name in {*plugins().engines, *plugins().preprocessors, *plugins().layout_models}
            or origins.overridden & {"engines", "vote_with"}
        ):
            raise origins.error(
                ("set", name), f"{name!r} is not an engine of this run{suggestion(name, models)}"
            )
    return checked


def _validated(model: type[BaseModel], values: Mapping[str, Any], prefix: Key, origins: _Origins) -> Any:
    try:
        settings = model.model_validate(values)
    except ValidationError as failure:
        problem = failure.errors()[0]
        name = str(problem["loc"][0])
        if problem["type"] == "extra_forbidden":
            message = f"unknown key {name!r}{suggestion(name, model.model_fields)}"
        elif problem["type"] == "value_error":
            message = problem["msg"].removeprefix("Value error, ")
        else:
            message = f"{name} cannot be {problem['input']!r:.60}: {problem['msg'].removeprefix('Input ')}"
        raise origins.error((*prefix, name), message) from None
    located = {}
    for name in settings.model_fields_set:
        value = getattr(settings, name)
        if any(isinstance(item, Path) for item in (value if isinstance(value, list) else [value])):
            folder = origins.file.parent if origins.file and (*prefix, name) in origins.lines else Path()
            located[name] = (
                [_locate(item, folder) if isinstance(item, Path) else item for item in value]
                if isinstance(value, list)
                else _locate(value, folder)
            )
    return settings.model_copy(update=located)


def _locate(path: Path, folder: Path) -> Path:
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        raise UsageError(f"{path}: this locale cannot spell that name; set PYTHONUTF8=1") from None
    # `Path.expanduser` raises on a name that merely begins with a tilde.
    return path if as_doi(path) else folder / os.path.expanduser(path)  # noqa: PTH111


def _read(file: Path, origins: _Origins) -> dict[str, Any]:
    try:
        if file.stat().st_size > MAX_BYTES:
            raise InputError(f"it is past the limit of {MAX_BYTES // 10**6} MB")
        root = yaml.compose(decode(file.read_bytes()), yaml.SafeLoader)
        if root is not None and not isinstance(root, yaml.MappingNode):
            raise InputError("it should hold lines of `key: value`")
        return _plain(root, (), origins) if root else {}
    except OSError as error:
        raise UsageError(f"{file}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise UsageError(f"{file}, line {line}: not valid YAML: {error.problem}") from None
    except RecursionError:
        raise UsageError(f"{file}: it is nested too deeply") from None
    except (InputError, yaml.YAMLError) as error:
        raise UsageError(f"{file}: {str(error).splitlines()[0]}") from None


def _plain(node: yaml.Node, key: Key, origins: _Origins) -> Any:
    """Scalars stay text, for their field to interpret: YAML would make `no` (Norwegian) false."""
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if isinstance(node, yaml.SequenceNode) and all(isinstance(item, yaml.ScalarNode) for item in node.value):
        return [item.value for item in node.value]
    if isinstance(node, yaml.SequenceNode) or len(key) > 3:
        raise origins.error(key, f"{key[-1]} takes plain values here")
    values: dict[str, Any] = {}
    for name_node, value in node.value:
        name = str(name_node.value) if key else str(name_node.value).replace("-", "_")
        repeated = (*key, name) in origins.lines
        origins.lines[*key, name] = name_node.start_mark.line + 1
        if repeated:
            raise origins.error((*key, name), f"{name} is set twice")
        if not value.tag.endswith(":null"):
            values[name] = _plain(value, (*key, name), origins)
    return values
