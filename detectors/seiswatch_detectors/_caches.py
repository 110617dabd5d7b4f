"""A place for numba's compiled code and matplotlib's font list, when the install is read-only and there is no home."""

import os
import stat
import sys
import tempfile
from contextlib import suppress
from pathlib import Path


def provide_caches() -> None:
    """Name a private temporary folder for each library that has nowhere to write. Child processes inherit it."""
    cache, config = _user_folder("XDG_CACHE_HOME", ".cache"), _user_folder("XDG_CONFIG_HOME", ".config")
    beside_source = Path(__file__).parent / "__pycache__"
    with suppress(OSError):  # with no temporary folder either, what compiles nothing still works
        if not any(map(_can_write, (_named_by("NUMBA_CACHE_DIR"), beside_source, cache))):
            os.environ["NUMBA_CACHE_DIR"] = str(_private_folder() / "numba")
            if numba := sys.modules.get("numba"):
                numba.config.reload_config()
        if "MPLCONFIGDIR" not in os.environ and not (_can_write(cache) and _can_write(config)):
            os.environ["MPLCONFIGDIR"] = str(_private_folder() / "matplotlib")


def _named_by(variable: str) -> Path | None:
    return Path(value) if (value := os.environ.get(variable)) else None


def _user_folder(variable: str, name: str) -> Path | None:
    try:
        return _named_by(variable) or Path.home() / name
    except RuntimeError:  # the user has no entry in the password file
        return None


def _can_write(folder: Path | None) -> bool:
    """Whether the folder can be written, or made."""
    if folder is None:
        return False
    existing = next((each for each in (folder, *folder.parents) if os.access(each, os.F_OK)), folder)
    return existing.is_dir() and os.access(existing, os.W_OK | os.X_OK)


def _private_folder() -> Path:
    """The same one at each start, unless another user could have written to it: a cache holds code that is run."""
    folder = Path(tempfile.gettempdir()) / f"seiswatch-cache-{os.getuid()}"
    with suppress(FileExistsError):
        folder.mkdir(mode=0o700)
    status = folder.lstat()
    if stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o077:
        return folder
    return Path(tempfile.mkdtemp(prefix="seiswatch-cache-"))
