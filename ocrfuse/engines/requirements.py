"""Checks for what an engine needs, each failing with the command that mends it."""

import importlib.metadata
import sys

from ocrfuse.model.errors import SetupError


def package_version(package: str, *, extra: str | None = None) -> str:
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        fix = f"pip install {package}"
        if extra:
            fix += f' (or, in the ocrfuse checkout: pip install ".[{extra}]")'
        raise SetupError(f"{package} is not installed. Run: {fix}") from None


def install_command(*, apt: str, brew: str) -> str:
    return f"brew install {brew}" if sys.platform == "darwin" else f"sudo apt-get install {apt}"
