"""Static files are served from where they are installed, so there is nothing to collect."""

import hashlib
from functools import cache
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage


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
