from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.files.storage import default_storage
from django.core.management.base import BaseCommand, CommandError

from underwriting.operations.backups.archive import BackupError
from underwriting.operations.backups.saving import back_up
from underwriting.operations.verification import REPAIR, letterhead_problems


class Command(BaseCommand):
    help = "Write the database and the stored files into one file. The site may keep running."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the zip file to make")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            bad_files = back_up(file)
        except BackupError as error:
            raise CommandError(error) from error
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from error
        except KeyboardInterrupt:
            raise CommandError("Interrupted.") from None
        self.stdout.write(f"Wrote {file}, {file.stat().st_size:,} bytes.")
        for problem in letterhead_problems():
            self.stderr.write(problem)
        if bad_files:
            raise CommandError(_describe(bad_files))


def _describe(bad_files: set[str]) -> str:
    damaged = set(filter(default_storage.exists, bad_files))
    lines = [
        f"These stored files were already {state}: {', '.join(sorted(names))}"
        for state, names in (("lost", bad_files - damaged), ("damaged or unreadable", damaged))
        if names
    ]
    return "\n".join([*lines, f"The backup holds everything else. {REPAIR}"])
