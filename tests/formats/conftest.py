import pytest

from ocrfuse.formats import read


@pytest.fixture(scope="session")
def load(tmp_path_factory):
    """Read text or bytes as a file."""
    folder = tmp_path_factory.mktemp("formats")

    def load(content, name="sample", **options):
        path = folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(path, **options)

    return load
