from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from underwriting.operations.backups.archive import BackupError
from underwriting.operations.backups.restoring import restore
from underwriting.quotes.models import Quote


class Command(BaseCommand):
    help = "Restore a file that `backup` made into an empty installation, on either database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            restore(file)
        except (BackupError, OSError) as error:
            raise CommandError(f"{error}\nNothing was restored.") from error
        except KeyboardInterrupt:
            raise CommandError("Interrupted. It is safe to run the same restore again.") from None
        self.stdout.write(f"Restored. Quotes: {Quote.objects.count()}. `verify` will check them.")
