import pytest


@pytest.fixture
def save(tmp_path):
    """Writes text or bytes to a new file, and gives its path."""

    def save(content):
        path = tmp_path / f"file{len(list(tmp_path.iterdir()))}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
