import logging
from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from underwriting.operations.anonymisation import anonymise, due, remove_traces
from underwriting.operations.verification import differences
from underwriting.quotes.models import Quote
from underwriting.quotes.services.guards import Stale
from underwriting.quotes.services.state import expire_quotes

logger = logging.getLogger(__name__)

MAX_DAYS = 36_500


class Command(BaseCommand):
    help = "Permanently erase personal data from quotes that were declined or expired long ago."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--days", type=int, required=True, help="days since a quote was declined or expired"
        )
        parser.add_argument("--dry-run", action="store_true", help="only list those quotes")

    def handle(self, *args: Any, days: int, dry_run: bool, **options: Any) -> None:
        if not 0 <= days <= MAX_DAYS:
            raise CommandError(f"--days must be from 0 to {MAX_DAYS}.")
        expire_quotes()
        quotes = list(due(timezone.localdate() - timedelta(days=days)))
        if dry_run:
            self.stdout.write("\n".join([*map(str, quotes), f"Would anonymise: {len(quotes)}."]))
            return
        done = sum(map(self._anonymise, quotes))
        remove_traces()
        self.stdout.write(f"Anonymised: {done}.")
        if done < len(quotes):
            raise CommandError(f"Left as they were: {len(quotes) - done}.")

    def _anonymise(self, quote: Quote) -> bool:
        # Printing its documents again would hide the difference.
        if quote.number and (found := differences(quote)):
            self.stderr.write(f"{quote} does not verify: {found[0]}")
            return False
        try:
            anonymise(quote)
        except Stale as error:
            self.stderr.write(f"{quote}: {error}")
            return False
        logger.info("Anonymised %s.", quote)
        return True
