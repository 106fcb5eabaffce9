"""The home page, the register and the queue of referrals."""

from datetime import timedelta
from io import BytesIO

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import Exists, OuterRef, QuerySet
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from tariffs.formats.display import number
from underwriting.jobs.queue import enqueue
from underwriting.quotes import tasks
from underwriting.quotes.models import Quote, Status
from underwriting.quotes.models.quote import EDITABLE
from underwriting.quotes.services.authority import Authority
from underwriting.quotes.services.referrals import last_request, queue, waiting_for
from underwriting.quotes.services.register import (
    MAX_EXPORTED,
    Register,
    export_name,
    found_insured,
    register_xlsx,
    suggest_policyholders,
)
from underwriting.quotes.services.state import current_states, has_status
from underwriting.quotes.services.totals import totals_of
from underwriting.quotes.views.common import Request, may_view

PAGE_SIZE = 50
HOME_ROWS = 15
TOTALLED_AT_ONCE = 5_000
QUOTE_NOTICE = timedelta(days=7)
POLICY_NOTICE = timedelta(days=45)


def _page_of_quotes(
    quotes: QuerySet[Quote] | list[Quote], size: int, number: str | None = None
) -> Page[Quote]:
    page = Paginator(quotes, size).get_page(number)
    page.object_list = current_states(page.object_list)
    return page


@require_safe
def home(request: Request) -> HttpResponse:
    user, today = request.user, timezone.localdate()
    if not user.has_perm("quotes.view_quote"):
        edits = user.is_staff and user.has_perm("tariffs.view_product")
        return redirect("admin:tariffs_product_changelist" if edits else "quotes:products")
    mine = Quote.objects.listed().filter(author=user)
    renewed = Exists(Quote.objects.filter(renews=OuterRef("pk"), status=Status.BOUND))
    lists: dict[str, QuerySet[Quote] | list[Quote]] = {
        "drafts": mine.filter(status__in=EDITABLE).order_by("-edited_at"),
        "expiring": mine.filter(
            has_status(Status.ISSUED), valid_until__lte=today + QUOTE_NOTICE
        ).order_by("valid_until"),
        "ending": mine.filter(
            ~renewed, status=Status.BOUND, end__range=(today, today + POLICY_NOTICE)
        ).order_by("end"),
        "waiting": waiting_for(user) if user.has_perm("quotes.approve_quote") else [],
    }
    context = {name: _page_of_quotes(quotes, HOME_ROWS) for name, quotes in lists.items()}
    return render(request, "quotes/home.html", context)


@may_view
@require_safe
def referrals(request: Request) -> HttpResponse:
    authority = Authority(request.user)
    rows = [(quote, last_request(quote), authority.why_not_decide(quote)) for quote in queue()]
    rows.sort(key=lambda row: bool(row[-1]))
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "quotes/referrals.html", {"page": page})


@may_view
@require_safe
@vary_on_headers("HX-Request")
def register(request: Request) -> HttpResponse:
    """Show a page of the quotes found. The totals of very many come in a request of their own."""
    found = Register(request.GET)
    if "HX-Request" in request.headers:
        return render(request, "quotes/_totals.html", {"totals": totals_of(found.qs, PAGE_SIZE)})
    page = _page_of_quotes(found.qs.listed(), PAGE_SIZE, request.GET.get("page"))
    insured = found_insured(page.object_list, found.form.cleaned_data.get("search", ""))
    for quote in page:
        quote.found_insured = insured.get(quote.pk, "")
    totals = totals_of(found.qs, PAGE_SIZE) if page.paginator.count <= TOTALLED_AT_ONCE else None
    context = {"form": found.form, "page": page, "totals": totals}
    return render(request, "quotes/register.html", context)


@may_view
@require_safe
def export(request: Request) -> HttpResponseBase:
    quotes = Register(request.GET).qs
    if (count := quotes.count()) > MAX_EXPORTED:
        too_many = _("At most %(limit)s quotes can be exported at once. Narrow the search.")
        messages.error(request, too_many % {"limit": number(MAX_EXPORTED)})
        return redirect("quotes:register")
    if count > tasks.LONG_EXPORT_ROWS:
        query, title = request.GET.urlencode(), _("Exporting the register")
        back = f"{reverse('quotes:register')}?{query}"
        return redirect(enqueue(tasks.export, request.user, title=title, back=back, query=query))
    return FileResponse(BytesIO(register_xlsx(quotes)), as_attachment=True, filename=export_name())


@may_view
@require_safe
def policyholders(request: Request) -> HttpResponse:
    found = suggest_policyholders(request.GET.get("policyholder", ""))
    return render(request, "quotes/editor/_suggestions.html", {"policyholders": found})
