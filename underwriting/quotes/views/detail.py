from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from tariffs.rating.lines import title
from tariffs.rating.summary import by_risk
from underwriting.documents.waterfall import waterfall_bars
from underwriting.quotes.alternatives import options_of
from underwriting.quotes.authority import Authority
from underwriting.quotes.comparison import scope_of
from underwriting.quotes.drafts import follow_tariff
from underwriting.quotes.editor.entries import Entries
from underwriting.quotes.editor.listing import page_of_persons
from underwriting.quotes.models import Event, Status
from underwriting.quotes.outcomes import REVISABLE, expire_quotes
from underwriting.quotes.portfolio import portfolio_context
from underwriting.quotes.pricing import rating_of
from underwriting.quotes.rates import RiskLines
from underwriting.quotes.views.common import Request, get_quote, may_view
from underwriting.quotes.views.steps import unsent_comment

COEFFICIENTS_SHOWN = 300


@never_cache
@may_view
@require_safe
def detail(request: Request, pk: int) -> HttpResponse:
    """A quote to read and act on. One that is still being written opens in the editor."""
    expire_quotes()
    user, quote = request.user, follow_tariff(get_quote(pk), request.user)
    unsent = quote.status == Status.DRAFT or (
        quote.status == Status.RETURNED and quote.author_id == user.pk
    )
    if unsent and user.has_perm("quotes.change_quote"):
        return redirect("quotes:edit", pk)
    rating = rating_of(quote)
    page = page_of_persons(Entries(texts={"page": request.GET.get("page", "")}), rating)
    options = options_of(quote)
    case_is_open = all(option.status != Status.BOUND for option in options)
    context = {
        "quote": quote,
        "rating": rating,
        "variant": rating.policy and rating.policy.book.variants.get(rating.application.variant),
        "lines": [RiskLines(total) for total in by_risk(rating)],
        "coefficients": [
            (item, title(item), scope_of(rating, item))
            for item in rating.coefficients[:COEFFICIENTS_SHOWN]
        ],
        "more_coefficients": len(rating.coefficients[COEFFICIENTS_SHOWN:]),
        "bars": waterfall_bars(rating),
        "page": page,
        "persons": [(place + 1, rating.application.insured[place]) for place in page],
        "why_not_decide": Authority(user).why_not_decide(quote),
        "beyond": Authority(quote.referred_by).breaches(quote) if quote.referred_by else [],
        "revisable": quote.status in REVISABLE and case_is_open,
        "options": options,
        "revisions": quote.revisions.exclude(status=Status.CLOSED, number=""),
        "renewals": quote.renewals.exclude(status=Status.CLOSED, number=""),
        "events": quote.events.select_related("user"),
        "referral": quote.events.filter(kind=Event.Kind.REFERRED).last(),
        "comment": unsent_comment(request, quote),
    }
    return render(request, "quotes/detail.html", context | portfolio_context(rating))
