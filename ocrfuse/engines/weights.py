"""Where kraken-format weights come from: the package, a file, or a DOI in the model repository."""

import json
import re
import shutil
import tempfile
from pathlib import Path

from platformdirs import user_cache_path, user_data_path

from ocrfuse.model.errors import SetupError

PRINT_MODEL = Path(__file__).parents[1] / "data" / "print.safetensors"
SUFFIXES = (".safetensors", ".mlmodel")
_DOI = re.compile(r"(?:https://doi\.org/|doi:)?(10\.\d{4,}/\S+)")


def as_doi(model: Path) -> str | None:
    # A path holds one slash where the address had two.
    match = _DOI.fullmatch(model.as_posix().replace(":/", "://", 1))
    return match[1] if match and not model.exists() else None


def characters_of(model: Path) -> frozenset[str] | None:
    """From the header of a safetensors file, without loading it. None for any other file."""
    from safetensors import SafetensorError, safe_open

    try:
        with safe_open(model, "np") as file:
            (description,) = json.loads(file.metadata()["kraken_meta"]).values()
        codec = description["codec"]
        return frozenset(json.loads(codec) if isinstance(codec, str) else codec)
    except (SafetensorError, OSError, KeyError, TypeError, ValueError):
        return None


def installed_models() -> list[Path]:
    """What `kraken get` has downloaded, newest first."""
    files = [path for path in user_data_path("htrmopo").glob("*/*") if path.suffix in SUFFIXES]
    return sorted(files, key=lambda path: path.stat().st_mtime, reverse=True)


def download(doi: str) -> Path:
    """Fetch a model once. htrmopo's own cache would take an interrupted download for a whole one."""
    folder = user_cache_path("ocrfuse") / "models" / re.sub(r"[^\w.-]", "_", doi)
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        partial = Path(tempfile.mkdtemp(dir=folder.parent))
        try:
            _fetch(doi, partial)
            _model_in(partial, doi)
            if not folder.exists():  # another process may have been quicker
                partial.rename(folder)
        except SetupError:
            raise
        except Exception as error:  # noqa: BLE001 (htrmopo lets those of three libraries through)
            raise SetupError(
                f"cannot download {doi} ({type(error).__name__}). Check the DOI and the network, "
                "or fetch the file elsewhere and use: --set kraken.model=FILE"
            ) from None
        finally:
            shutil.rmtree(partial, ignore_errors=True)
    return _model_in(folder, doi)


def _fetch(doi: str, folder: Path) -> None:
    """htrmopo saves whatever the server sends, be it an error page or half a file: check the size."""
    from htrmopo import get_model

    totals = [0]
    get_model(doi, path=folder, callback=lambda total, advance: totals.append(total))
    sizes = [file.stat().st_size for file in folder.iterdir()]
    if not any(sizes) or sum(sizes) < totals[-1]:
        raise ConnectionError("the download is incomplete")


def _model_in(folder: Path, doi: str) -> Path:
    for suffix in SUFFIXES:
        if found := sorted(folder.glob(f"*{suffix}")):
            return found[0]
    raise SetupError(f"{doi} holds no kraken model. To see those that exist, run: kraken list")
