"""The Bank of Russia's `XML_dynamic`: a `Record` with a `Nominal` and a `Value` for each day."""

from defusedxml import DefusedXmlException, ElementTree
from django.utils.translation import gettext as _

from tariffs.formats.cells import text_cell
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.delimited import decode
from tariffs.series.records import RateRecord


def recognises(content: bytes) -> bool:
    # UTF-16 pads each Latin letter with a zero byte.
    return b"<ValCurs" in content[:4096].replace(b"\0", b"")


def read_records(content: bytes) -> list[RateRecord]:
    # A re-saved file still declares windows-1251 whatever its real encoding, and one copied from
    # a browser starts with the browser's own notice.
    text = decode(content)
    try:
        root = ElementTree.fromstring(text[text.find("<") :], forbid_dtd=True)
    except (ElementTree.ParseError, DefusedXmlException):
        raise Unreadable(
            _("The XML is cut short or altered. Download it from the Bank of Russia again.")
        ) from None
    records = list(root.iter("Record"))
    if not records:
        raise Unreadable(
            _("The XML has no “Record” elements. Download one currency’s XML_dynamic for a period.")
        )
    if len({record.get("Id") for record in records} - {None}) > 1:
        raise Unreadable(_("The file mixes several currencies. Keep one."))
    return [
        RateRecord(
            _("Record %(number)s") % {"number": number},
            text_cell(record.get("Date", "")),
            text_cell(record.findtext("Nominal", "")),
            text_cell(record.findtext("Value", "")),
        )
        for number, record in enumerate(records, 1)
    ]
