"""Keeping personal data out of the log."""

import logging
import traceback
from copy import copy
from typing import Any

from django.db import OperationalError

from underwriting.system.outages import causes


class ImpersonalFormatter(logging.Formatter):
    """A formatter that omits exception messages, which may quote a person's name or a whole row."""

    def format(self, record: logging.LogRecord) -> str:
        record = copy(record)
        # Another handler may have left its own rendering of the traceback on the record.
        record.exc_text = None
        if (record.name or "").partition(".")[0] == "weasyprint":
            # Its messages quote the document, so they are logged without their values.
            record.args = None
        if record.levelno < logging.ERROR:
            # A warning, such as a refused request, needs no traceback.
            record.exc_info = None
        return super().format(record)

    def formatException(self, ei: Any) -> str:  # noqa: N802
        return "\nwhich led to\n".join(map(_describe, reversed(list(causes(ei[1])))))


def _describe(error: BaseException) -> str:
    frames = "".join(traceback.format_tb(error.__traceback__))
    text = f"Traceback (most recent call last):\n{frames}{type(error).__qualname__}"
    # Database and OS errors describe the machine, not the data, and an operator needs their text.
    if isinstance(error, OperationalError):
        return f"{text}: {error}"
    return f"{text}: {error.strerror}" if isinstance(error, OSError) and error.strerror else text
