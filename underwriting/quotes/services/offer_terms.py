"""The terms of an offer that do not affect its price: the broker, its texts and the payment plan.

A draft holds them as typed. They are checked when it is referred or issued.
"""

import re
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext

from tariffs.formats.display import day, money
from tariffs.rating import Rating
from tariffs.rating.answers import questions_in_use
from tariffs.rating.instalments import (
    PLAN,
    PaymentPlan,
    plan_errors,
    planned_instalments,
    read_plan,
)
from tariffs.rating.lines import title
from tariffs.rating.problems import Code, Problem
from tariffs.rating.questions import Presence
from tariffs.rating.summary import premium_of
from tariffs.rating.text import fold
from tariffs.rating.text import message as _
from underwriting.documents.content import paragraphs
from underwriting.documents.payment import plan_summary
from underwriting.quotes.models import Quote
from underwriting.quotes.models.quote import MAX_BROKER

# About three printed pages.
MAX_TEXT = 10_000
TEXT_LENGTHS: dict[str, int] = {
    "broker": MAX_BROKER,
    "special_conditions": MAX_TEXT,
    "subjectivities": MAX_TEXT,
    "excluded": MAX_TEXT,
}
OFFER_TERMS = (*TEXT_LENGTHS, PLAN)
# The most words of a name that are looked for among the excluded.
NAME_WORDS = 6


def offer_terms_of(quote: Quote) -> dict[str, Any]:
    return {name: getattr(quote, name) for name in OFFER_TERMS}


def offer_texts(quote: Quote) -> dict[str, str]:
    return {name: getattr(quote, name) for name in TEXT_LENGTHS}


def renewed_terms(policy: Quote) -> dict[str, Any]:
    """Return the terms that change on renewal.

    The subjectivities were met before cover began, and the first payment's date has passed.
    """
    plan = {key: value for key, value in policy.payment_plan.items() if key != "first_due"}
    return {"subjectivities": "", PLAN: plan}


def tidy_text(name: str, text: str) -> str:
    """Return a text in the form in which it is stored, whether a page or a program sent it."""
    return (" " if name == "broker" else "\n").join(paragraphs(text))


def label_of(name: str) -> str:
    return capfirst(str(getattr(Quote, name).field.verbose_name))


def plan_of(quote: Quote) -> PaymentPlan | None:
    """Return the payment plan, or None if the draft holds one that cannot be read."""
    plan, problems = read_plan(quote.payment_plan)
    return None if problems else plan


def offer_problems(quote: Quote, rating: Rating) -> list[Problem]:
    """Return the errors in the offer's terms."""
    too_long = [
        Problem(
            Code.INVALID,
            name,
            _(
                "The text has %(count)s characters. The limit is %(limit)s.",
                count=len(text),
                limit=TEXT_LENGTHS[name],
            ),
        )
        for name, text in offer_texts(quote).items()
        if len(text) > TEXT_LENGTHS[name]
    ]
    return too_long + _plan_problems(quote, rating)


def _plan_problems(quote: Quote, rating: Rating) -> list[Problem]:
    plan, problems = read_plan(quote.payment_plan)
    return problems or plan_errors(plan, rating.as_priced())


def excluded_but_listed(quote: Quote, rating: Rating) -> list[Problem]:
    """Warn if a line of the excluded starts with the name of an entry that is charged for."""
    lines = map(_words, paragraphs(quote.excluded[:MAX_TEXT]))
    starts = {line[:length] for line in lines for length in range(1, NAME_WORDS + 1) if line}
    for place, entry in enumerate(rating.application.insured if starts else ()):
        if _words(entry.name) in starts and premium_of(rating, [place]):
            why = _(
                "No. %(number)s on the list is named as excluded, but still has cover and a"
                " premium. Remove it from the list, or from this text.",
                number=place + 1,
            )
            return [Problem(Code.EXCLUDED_BUT_LISTED, "excluded", why)]
    return []


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\w+", fold(text)))


def unstated_facts(rating: Rating) -> list[Problem]:
    """Warn of each coefficient whose fact, such as a deductible, the offer would not state.

    That is a coefficient other than 1 whose printed supporting questions nobody has answered.
    """
    if not (policy := rating.policy):
        return []
    book, application = policy.book, rating.application
    supported = {
        title(item): codes
        for item in rating.coefficients
        if item.value != 1 and (codes := item.supporting_questions)
    }
    if not supported:
        return []
    answered = set(application.answers).union(
        *(group.answers for group in application.groups),
        *(entry.answers for entry in application.insured),
    )
    printed = [question for question in questions_in_use(book, policy.covers) if question.printed]
    problems = []
    for name, codes in supported.items():
        asked = [question for question in printed if question.code in codes]
        # A question that is not optional has a warning or an error of its own.
        if asked and all(
            q.presence is Presence.OPTIONAL and (q.parent or q.code) not in answered for q in asked
        ):
            why = _(
                "Answer “%(question)s”, or the offer will not say what “%(factor)s” was applied"
                " for.",
                question=asked[0],
                factor=name,
            )
            path = f"answers.{asked[0].parent or asked[0].code}"
            problems.append(Problem(Code.UNSTATED_FACT, path, why))
    return problems


def describe_payment(quote: Quote, rating: Rating) -> list[str]:
    """Return the plan in a few words, followed by each instalment if there are several."""
    plan = plan_of(quote)
    parts, due = planned_instalments(plan, rating), gettext("%(amount)s by %(day)s")
    lines = [due % {"amount": money(p.amount, rating.currency), "day": day(p.due)} for p in parts]
    return [plan_summary(plan), *lines] if len(parts) > 1 else [plan_summary(plan)]


def stated_terms(quote: Quote, rating: Rating) -> dict[str, str]:
    """Return the terms that the quote has, by label. A text keeps its line breaks."""
    texts = offer_texts(quote) | {PLAN: "\n".join(describe_payment(quote, rating))}
    return {label_of(name): text for name, text in texts.items() if text}
