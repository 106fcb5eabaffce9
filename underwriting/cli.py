"""The entry point of `manage.py` and of the installed `underwriting` command."""

import atexit
import gc
import os
import signal
import sys

from django.core.management import execute_from_command_line
from django.db import OperationalError, ProgrammingError

from underwriting.system.outages import is_database_down, is_disk_full

WEB_SERVERS = ("serve", "runserver")
SERVERS = (*WEB_SERVERS, "worker")


def main() -> None:
    # With the default of 700, start-up and long lists spend much of their time in the collector.
    gc.set_threshold(20_000)
    # Python would otherwise collect every module at exit, which is a quarter of a short command.
    atexit.register(gc.freeze)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "underwriting.settings")
    # A server's output is its log. Any other command's output is its result, often JSON.
    command = sys.argv[1] if len(sys.argv) > 1 else ""
    os.environ["UNDERWRITING_LOG_STREAM"] = "stdout" if command in SERVERS else "stderr"
    if command not in WEB_SERVERS:
        # No page is waiting, and long work should outlast a short stall of the database.
        os.environ.setdefault("PGCONNECT_TIMEOUT", "30")
    if command in ("backup", "restore"):
        # These remove their unfinished files on Ctrl-C, and should on SIGTERM too.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        execute_from_command_line(sys.argv)
    except (OperationalError, ProgrammingError) as error:
        if "--traceback" in sys.argv:
            raise
        if is_database_down(error) or is_disk_full(error):
            sys.exit(f"Database error: {error}")
        sys.exit(f"Database error: {error}\nAfter installing or upgrading, run `setup` first.")
