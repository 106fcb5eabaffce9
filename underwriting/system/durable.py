"""Creating a file so that it is either complete and on disk, or absent."""

import errno
import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

_NO_HARD_LINKS = (errno.EPERM, errno.EOPNOTSUPP, errno.ENOSYS)
_SUFFIX = ".part"


@contextmanager
def new_file(path: Path, mode: int = 0o600) -> Iterator[IO[bytes]]:
    """Yield a temporary file, which is synced and becomes `path` if the block succeeds.

    Raise `FileExistsError` rather than replace a file.
    """
    descriptor, temporary = tempfile.mkstemp(_SUFFIX, _prefix(path), path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            if mode != 0o600:
                os.fchmod(descriptor, mode)
            os.fsync(descriptor)
        _link(temporary, path)
    finally:
        Path(temporary).unlink(missing_ok=True)
    _sync_folder(path.parent)


def make_folder(folder: Path) -> None:
    """Create the folder and its parents, and sync each new entry."""
    if not folder.is_dir():
        make_folder(folder.parent)
        try:
            folder.mkdir(exist_ok=True)
        except FileExistsError:
            raise NotADirectoryError(errno.ENOTDIR, "Not a directory", str(folder)) from None
        _sync_folder(folder.parent)


def remove_unfinished(path: Path) -> None:
    """Delete the temporary files that killed processes left while they were writing `path`."""
    for temporary in path.parent.glob(f"{_prefix(path)}*{_SUFFIX}"):
        temporary.unlink(missing_ok=True)


def _prefix(path: Path) -> str:
    # Use a digest, because the name itself may already have the maximum length.
    return f".{hashlib.sha256(os.fsencode(path.name)).hexdigest()[:16]}."


def _link(temporary: str, path: Path) -> None:
    try:
        os.link(temporary, path)
    except OSError as error:
        # Backups are often written to FAT drives and network shares, which have no hard links.
        if error.errno not in _NO_HARD_LINKS:
            raise
        if os.path.lexists(path):
            raise FileExistsError(errno.EEXIST, "File exists", str(path)) from None
        Path(temporary).rename(path)


def _sync_folder(folder: Path) -> None:
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:
        # A drop folder for backups may be writable but not readable.
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        # Some network file systems cannot sync a folder.
        if error.errno != errno.EINVAL:
            raise
    finally:
        os.close(descriptor)
