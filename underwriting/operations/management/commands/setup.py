from argparse import ArgumentParser
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand
from django.utils.translation import gettext as _

from tariffs.filings import load_filings
from underwriting.office.roles import create_roles
from underwriting.operations.demo import add_demo


class Command(BaseCommand):
    help = "Migrate, create the roles and load any filing not yet there. Safe to repeat."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--demo", action="store_true", help="also add four logins and a quote per product"
        )

    def handle(self, *args: Any, demo: bool, **options: Any) -> None:
        call_command("migrate", interactive=False, verbosity=0)
        create_roles()
        for product in load_filings():
            self.stdout.write(_("Loaded the filing %(code)s.") % {"code": product.code})
        if demo and (passwords := add_demo()):
            self.stdout.write(_("Logins and passwords, shown only this once:"))
            for name, password in passwords.items():
                self.stdout.write(f"  {name:<12} {password}")
        elif demo:
            self.stdout.write(
                _("There are users already. To reset a password: manage.py changepassword NAME")
            )
