"""The entry point of `manage.py` and of the installed `underwriting` command."""

import os
import sys

from django.core.management import execute_from_command_line
from django.db import OperationalError, ProgrammingError

SERVERS = ("serve", "worker", "runserver")


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "underwriting.settings")
    # A server's output is its log. Any other command's output is its result, often JSON.
    serving = len(sys.argv) > 1 and sys.argv[1] in SERVERS
    os.environ["UNDERWRITING_LOG_STREAM"] = "stdout" if serving else "stderr"
    try:
        execute_from_command_line(sys.argv)
    except (OperationalError, ProgrammingError) as error:
        if "--traceback" in sys.argv:
            raise
        sys.exit(f"Database error: {error}\nAfter installing or upgrading, run `setup` first.")
