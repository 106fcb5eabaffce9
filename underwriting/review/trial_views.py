"""The trial, and the pages of a version's test quotes."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from tariffs.admin.overview import is_editable, linked_problems
from tariffs.admin.pages import version_page, version_view
from tariffs.catalogue.checks.tariff_tests import application_data
from tariffs.catalogue.load import book_for, version_in_force
from tariffs.catalogue.problems import RowProblem
from tariffs.catalogue.tariff_tests import Outcome
from tariffs.models import Frozen, TariffTest, TariffVersion, editing
from tariffs.rating import RateBook, Rating, rate, read_application
from tariffs.rating.problems import Code
from underwriting.quotes.forms.data import whole_number
from underwriting.review.expectation import ExpectationForm
from underwriting.review.publishing import proposed_day
from underwriting.review.tariff_tests import accept_results, save_test, stored_runs
from underwriting.review.trial import MAX_ENTRIES, TrialForm

_SAVES = ("save_test", "save_new_test")


def _problems(version: TariffVersion) -> list[tuple[RowProblem, str]]:
    return [] if version.is_published else linked_problems(version)


def _can_price(problems: list[tuple[RowProblem, str]]) -> bool:
    """The engine assumes that a book is valid, but it can refuse what is merely missing."""
    return all(problem.unfinished for problem, _url in problems)


@version_view("tariffs.view_tariffversion")
def trial(request: HttpRequest, version: TariffVersion, test: int | None = None) -> HttpResponse:
    """Price a quote on any version. `test` is the test quote to start from."""
    row = TariffTest(version=version) if test is None else get_object_or_404(version.tests, pk=test)
    book = book_for(version)
    problems = _problems(version)
    context: dict[str, Any] = {
        "title": row.name or _("Try a quote"),
        "version": version,
        "test_pk": row.pk,
        "editable": is_editable(request, version),
        "tariff_problems": problems,
        "usable": _can_price(problems),
    }
    is_update = "HX-Request" in request.headers
    template = "review/trial_update.html" if is_update else "review/trial.html"
    start = max(proposed_day(version), timezone.localdate())
    form = context["form"] = TrialForm(book, request.POST or None, start)
    if not context["usable"]:
        # If the draft has become invalid since the page was opened, reloading shows why.
        return HttpResponseClientRefresh() if is_update else render(request, template, context)
    if row.pk and not form.is_bound:
        context["notice"] = _reopen(form, row)
    rating = rate(book, form.application())
    expectation = ExpectationForm.of(row, request.POST)
    if form.action in _SAVES and (saved := _save(request, row, form, expectation, rating)):
        return HttpResponseClientRedirect(reverse("review:test", args=[version.pk, saved.pk]))
    # Input that cannot be read says nothing about the version in force.
    if form.is_valid() or (row.pk and not form.is_bound):
        context |= _in_force(version, book, rating)
    if form.is_valid():
        form.show_refusals(rating)
    context |= form.page_context(rating) | {"expectation": expectation}
    context["state"]["notes"] += expectation.notes()
    if expected := expectation.expected:
        context["expected"] = expected.in_words(rating.currency)
        context["passed"] = expected.is_given_by(rating)
    return render(request, template, context)


def _in_force(version: TariffVersion, book: RateBook, rating: Rating) -> dict[str, Any]:
    start = rating.application.start
    current = version_in_force(book.product, start) if start else None
    if current is None or current == version:
        return {}
    return {"current": current, "now": rate(book_for(current), rating.application)}


def _reopen(form: TrialForm, row: TariffTest) -> str:
    """Fill the form from a test quote. Return a warning if the form cannot hold it as it is."""
    stored = read_application(application_data(row.application))
    if stored.malformed or len(stored.insured) > MAX_ENTRIES:
        text = _(
            "This test quote cannot be shown here: its application is malformed or has more than"
            " %(most)s insured entries. Edit it in the workbook. Saving this form replaces it."
        )
        return text % {"most": MAX_ENTRIES}
    form.load(row.application)
    if Outcome.of(rate(form.book, stored)) == Outcome.of(rate(form.book, form.application())):
        return ""
    return _(
        "The form gives another result than the stored test quote, because it cannot show it"
        " exactly. For example, it ticks compulsory factors. Check it before you save."
    )


def _save(
    request: HttpRequest,
    row: TariffTest,
    form: TrialForm,
    expectation: ExpectationForm,
    rating: Rating,
) -> TariffTest | None:
    """Return the saved test quote, or None after adding the errors to `expectation`."""
    if not request.user.has_perm("tariffs.change_tariffversion"):
        raise PermissionDenied
    if not expectation.is_valid():
        return None
    expected = expectation.expected or Outcome.of(rating)
    if not form.is_valid() or (expected.error == Code.INVALID and not expectation.expected):
        expectation.add_error(None, _("Correct the errors in the quote before you save it."))
        return None
    saved = row if form.action == "save_test" else TariffTest(version=row.version)
    try:
        save_test(saved, expectation.cleaned_data["name"], form.application_json(), expected)
    except ValidationError as error:
        for field, texts in error.message_dict.items():
            expectation.add_error(field if field in expectation.fields else None, texts[0])
        return None
    except Frozen as error:
        expectation.add_error(None, str(error))
        return None
    text = _("The test quote is saved. Expected: %(outcome)s.")
    messages.success(request, text % {"outcome": expected.in_words(rating.currency)})
    return saved


@version_view("tariffs.view_tariffversion")
def tests(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    """List the test quotes with their results. A POST accepts new results, or deletes one."""
    if request.method == "POST":
        _change_tests(request, version)
        page = "review:publish" if "reviewing" in request.POST else "review:tests"
        return redirect(f"{reverse(page, args=[version.pk])}#tests")
    context = tests_context(request, version, book_for(version))
    return version_page(request, version, "review/tests.html", _("Test quotes"), **context)


def tests_context(request: HttpRequest, version: TariffVersion, book: RateBook) -> dict[str, Any]:
    """Return the draft's problems and the results, for `review/test_results.html`."""
    problems = _problems(version)
    runs = stored_runs(version, book) if _can_price(problems) else []
    return {
        "problems": problems,
        "runs": sorted(runs, key=lambda item: item.run.passed),
        "failed": [item for item in runs if not item.run.passed],
        "not_run": [] if runs else version.tests.all(),
        "editable": is_editable(request, version),
    }


def _change_tests(request: HttpRequest, version: TariffVersion) -> None:
    if not request.user.has_perm("tariffs.change_tariffversion"):
        raise PermissionDenied
    if key := whole_number(request.POST.get("delete", "")):
        with editing(version):
            version.tests.filter(pk=key).delete()
        messages.success(request, _("The test quote is deleted."))
    elif tokens := request.POST.get("accept", "").split():
        accepted = accept_results(version, tokens)
        if accepted:
            messages.success(request, _("New results accepted: %(count)s.") % {"count": accepted})
        if accepted < len(tokens):
            messages.warning(request, _("The results have changed since you saw them. Look again."))
