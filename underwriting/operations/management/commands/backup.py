from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from underwriting.operations.backups.archive import BackupError
from underwriting.operations.backups.saving import back_up


class Command(BaseCommand):
    help = "Write the database and the stored files into one file. The site may keep running."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the zip file to make")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            lost = back_up(file)
        except (BackupError, OSError) as error:
            raise CommandError(error) from error
        self.stdout.write(f"Wrote {file}, {file.stat().st_size:,} bytes.")
        if lost:
            raise CommandError(f"These stored files were already lost: {', '.join(sorted(lost))}")
