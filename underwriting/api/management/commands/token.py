from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError

from underwriting.api.models import Token
from underwriting.api.tokens import TokenForm


class Command(BaseCommand):
    help = "Print a new API token for a user, such as a program's account that never logs in."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="command line", help="what the token is for")

    def handle(self, *args: Any, username: str, name: str, **options: Any) -> None:
        user = User.objects.filter(username=username, is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active user “{username}”.")
        if errors := TokenForm({"name": name}).errors:
            raise CommandError(f"--name: {errors['name'][0]}")
        self.stdout.write(Token.objects.grant(user, name))
