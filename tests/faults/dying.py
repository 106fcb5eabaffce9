"""`manage.py`, except that a process can be told at which write to be killed.

While the file `die-at` in the data folder holds `N pattern`, the process that is about to make
its Nth write matching the pattern removes the file and sends itself SIGKILL.
"""

import os
import re
import signal
import sys
from itertools import count
from pathlib import Path

from django.db.backends.signals import connection_created

ORDER = Path(os.environ["UNDERWRITING_DATA"]) / "die-at"
writes = count(1)


def die_if_told(execute, sql, params, many, context):
    if sql.startswith(("INSERT", "UPDATE", "DELETE")) and ORDER.exists():
        nth, pattern = ORDER.read_text().split(" ", 1)
        if re.search(pattern, f"{sql} {params}") and next(writes) == int(nth):
            ORDER.unlink()
            os.kill(os.getpid(), signal.SIGKILL)
    return execute(sql, params, many, context)


def watch(connection, **_):
    connection.execute_wrappers[:] = [die_if_told]


if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).parents[2])
    from underwriting.cli import main

    connection_created.connect(watch)
    main()
