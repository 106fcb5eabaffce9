"""An office with one record of every kind, and markup in everything that a person can type."""

import json
from dataclasses import replace
from datetime import date, timedelta

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.contrib.auth.models import Group, User
from django.contrib.contenttypes.models import ContentType
from django.core.files.base import ContentFile
from django.utils import timezone

from tariffs.catalogue.store import open_draft, store_draft
from tariffs.models import BaseRate, Product
from tariffs.rating.book import Ref, Rule, RuleKind
from tariffs.rating.text import Name
from tests.books import book
from tests.quoting import publish_changed
from tests.staff_cover import COVER, PRODUCT, STAFF, draft, issued, uploaded
from underwriting.api.models import Token
from underwriting.jobs.models import Job
from underwriting.office import roles
from underwriting.office.models import Insurer
from underwriting.quotes.models import AuthorityLimit, Policyholder, Quote, StandardReason
from underwriting.quotes.services import drafts, notes, outcomes, programmes, referrals

MARKUP = "\"'><u>&lt;</u>"
PERSONAL = ("Примерова", "Образцов", "1985-03-04")


def marked(text):
    return f"{text}{MARKUP}"


def furnish():
    """The records, by the names that the rules call them."""
    users = _users()
    records = _tariff() | users | _quotes(users["underwriter"])
    attempt = {"username": marked("guest"), "user_agent": MARKUP, "ip_address": "127.0.0.1"}
    job = Job(
        user=users["underwriter"], title=MARKUP, arguments={}, status="failed", failure=MARKUP
    )
    job.file.save("export.txt", ContentFile(b"export"))
    Token.objects.grant(users["underwriter"], MARKUP)
    return records | {
        "job": job,
        "abandoned_job": Job.objects.create(
            user=users["underwriter"], arguments={}, heartbeat=timezone.now() - timedelta(days=1)
        ),
        "token": Token.objects.get(),
        "user": users["senior"],
        "group": (group := Group.objects.create(name=MARKUP)),
        "insurer": Insurer.current(),
        "authoritylimit": AuthorityLimit.objects.create(group=group, product=records["product"]),
        "accessattempt": AccessAttempt.objects.create(failures_since_start=1, **attempt),
        "accesslog": AccessLog.objects.create(**attempt),
        "accessfailurelog": AccessFailureLog.objects.create(**attempt),
    }


def _users():
    roles.create_roles()
    groups = {"underwriter": roles.UNDERWRITERS, "senior": roles.SENIORS, "editor": roles.EDITORS}
    users = {"administrator": User.objects.create_superuser("administrator", last_name=MARKUP)}
    for name, group in groups.items():
        users[name] = User.objects.create_user(name, last_name=MARKUP, is_staff=name == "editor")
        users[name].groups.add(Group.objects.get(name=group))
    return users


def _tariff():
    def renamed(parts):
        return {
            code: replace(part, name=Name(MARKUP, marked(code))) for code, part in parts.items()
        }

    source = book(PRODUCT)
    parts = {p: renamed(getattr(source, p)) for p in ("sections", "variants", "risks", "factors")}
    product = Product.objects.create(code=PRODUCT, name_en=marked("Product"))
    rules = (Rule(Ref(risk="CI"), RuleKind.NEEDS_ANY, (Ref(risk="DEATH_A"),), Name(MARKUP)),)
    published = store_draft(product, replace(source, filing=Name(MARKUP), rules=rules, **parts))
    _add_question_and_table(published)
    published.published_at = published.created_at
    published.save()
    version = open_draft(published)
    rates = BaseRate.objects.filter(risk__version=version, risk__code="DEATH_A")
    rates.update(rate=1, clause_en=MARKUP)
    return {
        "code": PRODUCT,
        "product": product,
        "product_history": product.history.first(),
        "published": published,
        "tariffversion": version,
        "version_type": ContentType.objects.get_for_model(version),
        "risk": version.risks.first(),
        "baserate": rates.first(),
        "factor": version.factors.first(),
        "factorset": version.factor_sets.get(),
        "question": version.questions.get(code="marked"),
        "ratetable": version.tables.get(),
        "rule": version.rules.first(),
        "test_quote": version.tests.create(
            name=marked("Test"),
            application=json.dumps(COVER | {"insured": [{"name": MARKUP}]}),
            premium=1,
        ),
    }


def _add_question_and_table(version):
    named = {"code": "marked", "name_en": MARKUP}
    question = version.questions.create(**named, guidance_en=MARKUP)
    question.listed.create(**named)
    version.tables.create(**named, keys=["marked"], rows=[["marked", "1"]])
    version.factor_sets.create(**named)


def _quotes(author):
    Insurer.objects.create(name_ru=MARKUP, name_en=marked("Insurer"), licence=MARKUP)
    factors = [{"code": "sport", "value": "1.2", "reason": marked("Reason")}]
    cover = COVER | {"factors": factors, "groups": [{"category": MARKUP, "factors": factors}]}
    staff = [person | {"name": marked(person["name"]), "category": MARKUP} for person in STAFF]
    details = {"policyholder": marked("Holder"), "address": marked("Address"), "language": "en"}
    policy = outcomes.bind(issued(author, cover, staff, **details), author)
    referral = referrals.refer(draft(author, cover, staff, **details), author, marked("Comment"))
    drafts.name_alternative(drafts.add_alternative(referral, author), author, marked("Wider"))
    renewal = outcomes.renew(policy, author)
    # No worker runs here, so these two are stored in a state that is no longer true.
    lapsed = issued(author, cover, staff, **details)
    Quote.objects.filter(pk=lapsed.pk).update(valid_until=date(2020, 1, 1))
    later = cover | {"start": "2030-01-01", "end": "2030-12-31"}
    outdated = draft(author, later, staff, **details, renews=policy)
    outdated = referrals.refer(outdated, author, marked("Comment"))
    outdated_upload = uploaded(outdated, author, staff)
    publish_changed(PRODUCT, lambda tariff: tariff, date(2030, 1, 1))
    return {
        "policy": policy,
        "note": notes.add_note(referral, author, marked("Note")),
        "attachment": notes.add_note(policy, author, file=ContentFile(b"<u>", name="a'&.html")),
        "programme": programmes.save_programme(
            programmes.programme_from(policy),
            author,
            Name(MARKUP, marked("Programme")),
            {"factors.0.reason": Name(MARKUP, marked("Reason"))},
        ),
        "standardreason": StandardReason.objects.create(
            product=policy.version.product, text_ru=MARKUP, text_en=marked("Reason")
        ),
        "draft": renewal,
        "upload": uploaded(renewal, author, staff),
        "referral": referral,
        "policyholder": Policyholder.objects.get(),
        "lapsed": lapsed,
        "outdated": outdated,
        "outdated_upload": outdated_upload,
    }
