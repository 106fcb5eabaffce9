from typing import Any

from django.core.management.base import BaseCommand, CommandError

from underwriting.operations.verification import (
    REPAIR,
    attachment_problems,
    correction_note,
    differences,
    letterhead_problems,
)
from underwriting.quotes.models import Quote


class Command(BaseCommand):
    help = "Reprice every issued quote and check the stored files. Exits with 1 on a difference."

    def handle(self, *args: Any, **options: Any) -> None:
        issued = Quote.objects.exclude(number="").select_related("version__product").order_by("pk")
        ids, differing = list(issued.values_list("pk", flat=True)), 0
        # Fetch one at a time: a cursor held open for a long run would pin the database's old pages.
        for pk in ids:
            quote = issued.get(pk=pk)
            found = differences(quote)
            differing += bool(found)
            for difference in found:
                self.stdout.write(f"{quote}: {difference}")
            if not found and (note := correction_note(quote)):
                self.stdout.write(f"{quote}: note: {note}")
        attachments, letterhead = list(attachment_problems()), letterhead_problems()
        for problem in (*attachments, *letterhead):
            self.stdout.write(problem)
        if differing:
            raise CommandError(
                f"Issued quotes: {len(ids)}. With differences: {differing}.\n{REPAIR}"
            )
        if attachments:
            raise CommandError(f"Lost or damaged attachments: {len(attachments)}.\n{REPAIR}")
        if letterhead:
            raise CommandError(
                f"Issued quotes: {len(ids)}. Only the logo or a Word template needs attention."
            )
        self.stdout.write(f"Issued quotes: {len(ids)}. No differences.")
