"""The files that a document may load."""

import mimetypes
from collections.abc import Mapping
from pathlib import Path

from django.contrib.staticfiles import finders
from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

STATIC_SCHEME = "static:"


class OwnAssets(URLFetcher):
    """A fetcher that loads only static files (`static:path`) and embedded images (`data:`).

    WeasyPrint logs any other URL and lays out the page without it.
    """

    def __init__(self) -> None:
        super().__init__(allowed_protocols={"data"})

    def fetch(self, url: str, headers: Mapping[str, str] | None = None) -> URLFetcherResponse:
        if url.startswith("data:image/"):
            return super().fetch(url, headers)
        if not url.startswith(STATIC_SCHEME):
            raise ValueError("A document may load only static files and embedded images.")
        # The finders themselves refuse a path that leads out of the static folders.
        path = finders.find(url.removeprefix(STATIC_SCHEME))
        if not path:
            # An issued document never changes, so fail rather than print it without a stylesheet.
            raise FatalURLFetchingError(url)
        content_type = mimetypes.guess_type(path)[0] or "application/octet-stream"
        return URLFetcherResponse(url, Path(path).read_bytes(), {"Content-Type": content_type})
