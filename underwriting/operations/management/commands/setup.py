from argparse import ArgumentParser
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand
from django.urls import reverse
from django.utils.translation import gettext as _

from tariffs.catalogue.corrections import offer_corrections
from tariffs.catalogue.filings import load_filings
from underwriting.office.roles import create_roles
from underwriting.operations.backups import tables
from underwriting.operations.demo import add_demo


class Command(BaseCommand):
    help = (
        "Migrate, create the roles, load any filing not yet there and offer corrected filings"
        " as drafts. Safe to repeat."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--demo", action="store_true", help="also add four logins and a quote per product"
        )
        parser.add_argument(
            "--offer-again",
            action="store_true",
            help="also offer the corrected filings whose drafts were deleted",
        )

    def handle(self, *args: Any, demo: bool, offer_again: bool = False, **options: Any) -> None:
        tables.create_if_new()
        call_command("migrate", interactive=False, verbosity=0)
        create_roles()
        for product in load_filings():
            self.stdout.write(_("Loaded the filing %(code)s.") % {"code": product.code})
        for draft in offer_corrections(again=offer_again):
            offered = _(
                "Offered corrections to %(code)s as draft version %(number)s, for an editor to"
                " review and publish: %(url)s"
            )
            url = reverse("review:publish", args=[draft.pk])
            self.stdout.write(
                offered % {"code": draft.product.code, "number": draft.number, "url": url}
            )
        if demo and (passwords := add_demo()):
            self.stdout.write(_("Logins and passwords, shown only this once:"))
            for name, password in passwords.items():
                self.stdout.write(f"  {name:<12} {password}")
        elif demo:
            self.stdout.write(
                _("There are users already. To reset a password: manage.py changepassword NAME")
            )
