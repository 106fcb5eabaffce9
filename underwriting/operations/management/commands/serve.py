import os
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from underwriting.operations.health import is_migrated
from underwriting.operations.serving import WebServer, supervise


class Command(BaseCommand):
    help = "Serve the site and its static files, and run background jobs, until stopped."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--bind",
            default="127.0.0.1:8000",
            help="HOST:PORT, or a port to serve on 127.0.0.1 (default: %(default)s)",
        )
        parser.add_argument(
            "--processes",
            type=int,
            default=min(2 * (os.cpu_count() or 1), 16),
            help="web processes (default: two for each core, at most 16)",
        )
        parser.add_argument(
            "--no-worker", action="store_true", help="leave background jobs to a separate `worker`"
        )

    def handle(self, *args: Any, bind: str, processes: int, no_worker: bool, **_: Any) -> None:
        if processes < 1:
            raise CommandError("--processes must be at least 1.")
        if not is_migrated():
            raise CommandError("The database is not set up for this release. Run `setup` first.")
        if no_worker:
            WebServer(f"127.0.0.1:{bind}" if bind.isdecimal() else bind, processes).run()
        else:
            program = [sys.executable, sys.argv[0]]
            web = [*program, "serve", f"--bind={bind}", f"--processes={processes}", "--no-worker"]
            sys.exit(supervise(web, [*program, "worker"]))
