"""Make a stored installation: `python -m tests.stored.make tests/stored/RELEASE.zip`.

Add one when a release changes how data is kept. Never remake an old one: its worth is that an
old release wrote it. Its users have no passwords, and its people are made up.
"""

import sys
import tempfile
from io import BytesIO
from pathlib import Path

from tests.installations import ROOT, Installation

FILL = f"import sys; sys.path[:0] = [{str(ROOT)!r}]; from tests.stored.make import fill; fill()"


def fill():
    """A little of everything, in an empty installation."""
    from django.contrib.auth.models import Group, User
    from django.core.files.base import ContentFile
    from django.core.management import call_command
    from PIL import Image

    from tariffs.catalogue.filings import load_examples
    from tariffs.rating.text import Name
    from tests.catalogue import published
    from tests.quoting import FLEET, MOTOR
    from tests.staff_cover import COVER, PRODUCT, draft, issued
    from underwriting.api.models import Token
    from underwriting.office import roles
    from underwriting.office.models import Insurer
    from underwriting.operations.anonymisation import anonymise
    from underwriting.quotes.models import AuthorityLimit
    from underwriting.quotes.services import issuing, notes, outcomes, programmes, referrals
    from underwriting.quotes.services.drafts import create_draft

    call_command("migrate", verbosity=0)
    roles.create_roles()
    product = published(PRODUCT).product
    author, senior = User.objects.create_user("underwriter"), User.objects.create_user("senior")
    author.groups.add(juniors := Group.objects.get(name=roles.UNDERWRITERS))
    senior.groups.add(Group.objects.get(name=roles.SENIORS))
    Token.objects.grant(author, "Revoked")
    Token.objects.revoke()
    Image.new("RGB", (8, 8), "navy").save(logo := BytesIO(), "png")
    Insurer(name_ru="АО «Образец»").logo.save("логотип.png", ContentFile(logo.getvalue()))

    anonymise(outcomes.decline(issued(author), author, "Too dear"))
    AuthorityLimit.objects.create(group=juniors, product=product, max_premium=100)
    by_sex = COVER | {"groups": [{"sex": "F", "sums": {"DEATH_A": "1234567.89"}}]}
    terms = {"special_conditions": "Одно\nДругое", "payment_plan": {"instalments": 2}}
    referred = referrals.refer(draft(author, by_sex, language="en", **terms), author, "Large")
    outcomes.bind(issuing.issue_quote(referrals.approve(referred, senior), author), author)
    notes.add_note(referred, author, "From the broker", ContentFile(b"Letter", name="письмо.txt"))
    programmes.save_programme(programmes.programme_from(referred), author, Name("Офис"), {})
    draft(author, COVER | {"load": {"typed": "eighty"}})
    load_examples()
    create_draft(author, MOTOR, FLEET)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(folder)
        installation.python(FILL)
        print(installation.run("backup", Path(sys.argv[1]).resolve()).stdout)
