"""The site and the underwriter's side."""

from tariffs import compat

compat.install()
