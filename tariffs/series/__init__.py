"""Read a currency's daily rates from a table or the Bank of Russia's XML, and report on them."""

from typing import IO

from django.utils.translation import gettext as _

from tariffs.actuarial.corridor import Observation
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.limits import MEGABYTE
from tariffs.formats.sheets.reading import read_sheets
from tariffs.series import bank_xml, tables
from tariffs.series.records import checked

# Thirty years of one currency are about 1.5 MB as XML, and less as a table.
MAX_MEGABYTES = 10


def read_series(file: IO[bytes]) -> list[Observation]:
    """Return the series, oldest day first, or raise `Unreadable` with one line for each error."""
    content = file.read(MAX_MEGABYTES * MEGABYTE + 1)
    if len(content) > MAX_MEGABYTES * MEGABYTE:
        raise Unreadable(_("A rate series is at most %(limit)s MB.") % {"limit": MAX_MEGABYTES})
    if bank_xml.recognises(content):
        return checked(bank_xml.read_records(content))
    return checked(tables.read_records(read_sheets(content)))
