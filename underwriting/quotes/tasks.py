"""Background jobs: issuing a quote with a long list, and exporting a long register."""

from django.http import QueryDict

from underwriting.jobs.models import Job
from underwriting.jobs.queue import Failed
from underwriting.quotes.models import Quote
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.register import Register, export_name, register_xlsx
from underwriting.quotes.services.state import current_state, require_unchanged

# Above these sizes the work takes more than a few seconds.
LONG_QUOTE_LINES = 10_000
LONG_EXPORT_ROWS = 5_000


def is_long(quote: Quote) -> bool:
    return len(quote.persons()) * len(quote.application.get("covers", ())) > LONG_QUOTE_LINES


def issue(job: Job, quote_id: int, edits: int, strict: bool = False) -> None:
    quote = current_state(Quote.objects.get(pk=quote_id))
    # An earlier attempt may have died after issuing the quote but before recording its success.
    if not quote.number:
        try:
            require_unchanged(quote, edits)
            issue_quote(quote, job.user, job.report, strict=strict)
        except QuoteRefused as refusal:
            raise Failed(str(refusal)) from refusal


def export(job: Job, query: str) -> None:
    content = register_xlsx(Register(QueryDict(query)).qs, job.report)
    job.attach(export_name(), content)
