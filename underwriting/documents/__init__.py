"""A quote's documents, as bytes in the active language. They show a rating and price nothing."""

from underwriting.documents.client import client_quote_pdf, options_pdf
from underwriting.documents.justification import justification_pdf
from underwriting.documents.schedule import schedule_xlsx

__all__ = ["client_quote_pdf", "justification_pdf", "options_pdf", "schedule_xlsx"]
