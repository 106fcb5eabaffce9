"""The public Python API. Import from here after `django.setup()`; see docs/python.md.

The modules behind these names may move, but the names stay.
"""

from tariffs.catalogue.load import book_for, version_in_force
from tariffs.catalogue.pricing import price
from tariffs.catalogue.problems import RowProblem, version_problems
from tariffs.errors import AnyProblem, OperationRefused, UnderwritingError
from tariffs.formats.display import problem_text, show
from tariffs.formats.numbers import Unreadable
from tariffs.formats.results import parse_json, rating_json
from tariffs.models import Product, TariffVersion
from tariffs.models.versions import Frozen
from tariffs.rating import Application, PricedRating, RateBook, Rating, rate, read_application
from tariffs.rating.payload import ApplicationJson, ChoiceJson, CoverJson, GroupJson, PersonJson
from tariffs.rating.problems import Code, Problem
from tariffs.workbook import ImportRefused, Outdated, export_table, export_workbook, import_workbook
from tariffs.workbook.report import WorkbookProblem
from underwriting.insured.reader.types import ListProblem
from underwriting.insured.services.checking import Checked, check_list, checked_json
from underwriting.insured.services.workbooks import marked_copy
from underwriting.quotes.models import Quote, Status
from underwriting.quotes.services.documents import (
    client_quote_docx,
    client_quote_pdf,
    justification_pdf,
    schedule_xlsx,
)
from underwriting.quotes.services.drafts import (
    add_alternative,
    copy_draft,
    create_draft,
    discard,
    replace_insured,
    save_draft,
)
from underwriting.quotes.services.guards import BeyondAuthority, QuoteRefused, Stale
from underwriting.quotes.services.issuing import issue_quote
from underwriting.quotes.services.outcomes import bind, decline, renew, revise
from underwriting.quotes.services.pricing import rating_of
from underwriting.quotes.services.referrals import approve, refer, send_back
from underwriting.quotes.services.state import current_state
from underwriting.review.publishing import NotPublished, fingerprint, publish_version

__all__ = [  # noqa: RUF022
    # The engine: price an application on a rate book, without the database.
    "Application",
    "PricedRating",
    "RateBook",
    "Rating",
    "rate",
    "read_application",
    # The JSON of an application and of its result.
    "ApplicationJson",
    "ChoiceJson",
    "CoverJson",
    "GroupJson",
    "PersonJson",
    "parse_json",
    "rating_json",
    # The catalogue: find, check and publish tariff versions, and price on the one in force.
    "Product",
    "TariffVersion",
    "book_for",
    "fingerprint",
    "price",
    "publish_version",
    "version_in_force",
    "version_problems",
    # A tariff version as a workbook.
    "export_table",
    "export_workbook",
    "import_workbook",
    # Lists of insured: read a client's spreadsheet and price it, without storing anything.
    "Checked",
    "check_list",
    "checked_json",
    "marked_copy",
    # Quotes. Change a quote only through these operations, which lock it and write its log.
    "Quote",
    "Status",
    "add_alternative",
    "approve",
    "bind",
    "copy_draft",
    "create_draft",
    "current_state",
    "decline",
    "discard",
    "issue_quote",
    "rating_of",
    "refer",
    "renew",
    "replace_insured",
    "revise",
    "save_draft",
    "send_back",
    # A quote's documents, as bytes in the active language.
    "client_quote_docx",
    "client_quote_pdf",
    "justification_pdf",
    "schedule_xlsx",
    # Errors and warnings, which are returned as data.
    "AnyProblem",
    "Code",
    "ListProblem",
    "Problem",
    "RowProblem",
    "WorkbookProblem",
    "problem_text",
    "show",
    # Exceptions. All of them derive from UnderwritingError.
    "BeyondAuthority",
    "Frozen",
    "ImportRefused",
    "NotPublished",
    "OperationRefused",
    "Outdated",
    "QuoteRefused",
    "Stale",
    "UnderwritingError",
    "Unreadable",
]
