import logging
import signal
import time
from contextlib import suppress
from typing import Any

from django.core.management.base import BaseCommand
from django.db import Error, connection

from underwriting.jobs.worker import run_queued

POLL_SECONDS = 0.25
TIDY_SECONDS = 5
RECONNECT_SECONDS = 5

logger = logging.getLogger(__name__)


class Command(BaseCommand):
    help = "Run background jobs until stopped. An interrupted job goes back to the queue."

    def handle(self, *args: Any, **options: Any) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        next_tidy = time.monotonic()
        with suppress(KeyboardInterrupt):
            while True:
                try:
                    if tidy := time.monotonic() >= next_tidy:
                        next_tidy = time.monotonic() + TIDY_SECONDS
                    run_queued(tidy=tidy)
                    time.sleep(POLL_SECONDS)
                except Error:
                    logger.exception("The database does not answer")
                    connection.close()
                    time.sleep(RECONNECT_SECONDS)
