"""Recognising the errors that a full disk or an unreachable database causes."""

import errno
import sqlite3
from collections.abc import Iterator

from django.db import OperationalError
from django.utils.translation import gettext as _

_NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# With no space at all, SQLite fails earlier: it cannot grow the index of its write-ahead log.
_SQLITE_NO_SPACE = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
# PostgreSQL's SQLSTATE codes.
_DISK_FULL = "53100"
_NO_CONNECTION = ("08", "53300", "57P")


def causes(error: BaseException | None) -> Iterator[BaseException]:
    """Yield the error, then each error that led to it."""
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def is_disk_full(error: BaseException | None) -> bool:
    return any(
        getattr(cause, "errno", None) in _NO_SPACE
        or getattr(cause, "sqlite_errorcode", None) in _SQLITE_NO_SPACE
        or getattr(cause, "sqlstate", None) == _DISK_FULL
        for cause in causes(error)
    )


def is_database_down(error: BaseException | None) -> bool:
    """Return whether PostgreSQL was unreachable, as opposed to refusing a statement."""
    states = (
        getattr(cause.__cause__, "sqlstate", "")
        for cause in causes(error)
        if isinstance(cause, OperationalError)
    )
    return any(state is None or state.startswith(_NO_CONNECTION) for state in states)


def disk_full_message() -> str:
    return _(
        "The server's disk is full, so this was not saved."
        " Ask your administrator to free some space, then repeat it."
    )
