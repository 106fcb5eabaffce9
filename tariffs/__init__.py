"""What a tariff is: the methodology editor's side."""

from tariffs import compat

compat.install()
