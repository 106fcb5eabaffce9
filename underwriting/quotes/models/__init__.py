from underwriting.quotes.models.authority import AuthorityLimit
from underwriting.quotes.models.names import InsuredNames
from underwriting.quotes.models.notes import Note, PendingDeletion
from underwriting.quotes.models.policyholder import Policyholder, matching, search_key
from underwriting.quotes.models.programmes import Programme, StandardReason
from underwriting.quotes.models.quote import InsuredList, Json, Quote, Status
from underwriting.quotes.models.records import Document, Event, NumberSeries

__all__ = [
    "AuthorityLimit",
    "Document",
    "Event",
    "InsuredList",
    "InsuredNames",
    "Json",
    "Note",
    "NumberSeries",
    "PendingDeletion",
    "Policyholder",
    "Programme",
    "Quote",
    "StandardReason",
    "Status",
    "matching",
    "search_key",
]
