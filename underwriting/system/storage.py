"""Storage backends for stored files (documents, lists, exports, the logo) and static files."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.core.files import File
from django.core.files.storage import FileSystemStorage, default_storage
from django.utils.encoding import force_bytes

from tariffs.errors import UnderwritingError
from underwriting.system import durable


class DamagedFile(UnderwritingError):
    """A stored file is lost or has changed. The text is translated and says what to do."""


def intact_content(name: str, sha256: str) -> bytes | None:
    """Return a stored file's content, or None if it is unreadable or has another hash."""
    try:
        with default_storage.open(name) as file:
            content: bytes = file.read()
    except OSError:
        return None
    return content if hashlib.sha256(content).hexdigest() == sha256 else None


class DurableStorage(FileSystemStorage):
    """Storage that syncs a file to disk before `save` returns. A failed save leaves no file."""

    def _save(self, name: str, content: "File[Any]") -> str:
        durable.make_folder(Path(self.path(name)).parent)
        while True:
            path = Path(self.path(name))
            try:
                with durable.new_file(path, self.file_permissions_mode or 0o600) as file:
                    file.writelines(map(force_bytes, content.chunks()))
            except FileExistsError:
                name = self.get_available_name(name)
            else:
                return name

    def delete(self, name: str) -> None:
        super().delete(name)
        durable.remove_unfinished(Path(self.path(name)))


class FingerprintedStorage(StaticFilesStorage):
    """Static storage that adds a content hash to each URL, so browsers never use a stale file.

    Files are served from where they are installed, so `collectstatic` is not needed.
    """

    def url(self, name: str | None) -> str:
        fingerprint = _fingerprint(name) if name and not settings.DEBUG else ""
        return f"{super().url(name)}?v={fingerprint}" if fingerprint else super().url(name)


@cache
def _fingerprint(name: str) -> str:
    found = finders.find(name)
    if not found or not Path(found).is_file():
        return ""
    return hashlib.sha256(Path(found).read_bytes()).hexdigest()[:12]
