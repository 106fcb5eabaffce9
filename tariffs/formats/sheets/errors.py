"""The errors for a file that cannot be read at all. Each message says what to do."""

from django.utils.translation import gettext as _

from tariffs.formats import display
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets import limits


def too_heavy() -> Unreadable:
    return Unreadable(
        _("The file is larger than %(limit)s MB. Remove pictures, spare sheets and spare columns.")
        % {"limit": limits.MAX_FILE_BYTES // limits.MEGABYTE}
    )


def too_large() -> Unreadable:
    return Unreadable(
        _(
            "The table is too large: the limits are %(rows)s rows, %(columns)s columns and "
            "%(cells)s cells. A stray cell far from the data also counts; copy the data alone "
            "into a new workbook."
        )
        % {
            "rows": display.number(limits.MAX_ROWS),
            "columns": display.number(limits.MAX_COLUMNS),
            "cells": display.number(limits.MAX_CELLS),
        }
    )


def empty() -> Unreadable:
    return Unreadable(_("The file is empty."))


def not_a_table() -> Unreadable:
    return Unreadable(_("This file is not a table. Send an xlsx, xls, ods or CSV file."))


def markup() -> Unreadable:
    return Unreadable(
        _("This file is a web page or XML, whatever its name. Open it in Excel and save as xlsx.")
    )


def locked() -> Unreadable:
    return Unreadable(_("The workbook is protected with a password. Save a copy without one."))


def damaged() -> Unreadable:
    return Unreadable(
        _("The file is damaged or cut short. Save it again in Excel, or ask for another copy.")
    )
