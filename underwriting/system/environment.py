"""Reading the environment variables that configure an installation."""

import os
from urllib.parse import SplitResult, urlsplit

from django.core.exceptions import ImproperlyConfigured

_FLAGS = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(
    ("", "0", "false", "no", "off"), False
)


def flag(name: str) -> bool:
    value = os.environ.get(name, "").strip().lower()
    if value not in _FLAGS:
        raise ImproperlyConfigured(f"{name} must be 1 or 0.")
    return _FLAGS[value]


def count(name: str, default: int) -> int:
    value = os.environ.get(name, "").strip()
    if value and not value.isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number.")
    return int(value) if value else default


def origins(name: str) -> list[SplitResult]:
    """Return the site's URLs from a comma-separated variable."""
    found = [urlsplit(url) for url in os.environ.get(name, "").replace(",", " ").split()]
    for url in found:
        if url.scheme not in ("http", "https") or not url.hostname or url.path.strip("/"):
            raise ImproperlyConfigured(
                f"{name} must look like https://quotes.example.com, with no path."
            )
    if len({url.scheme for url in found}) > 1:
        raise ImproperlyConfigured(f"{name} cannot mix http and https.")
    return [url._replace(netloc=host(url) + (f":{url.port}" if url.port else "")) for url in found]


def host(url: SplitResult) -> str:
    """Return the host as browsers send it: `.рф` names in Punycode, IPv6 addresses in brackets."""
    name = (url.hostname or "").encode("idna").decode()
    return f"[{name}]" if ":" in name else name
