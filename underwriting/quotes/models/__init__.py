from underwriting.quotes.models.authority import AuthorityLimit
from underwriting.quotes.models.policyholder import Policyholder, matching, search_key
from underwriting.quotes.models.quote import InsuredList, Json, Quote, Status
from underwriting.quotes.models.records import Document, Event, NumberSeries

__all__ = [
    "AuthorityLimit",
    "Document",
    "Event",
    "InsuredList",
    "Json",
    "NumberSeries",
    "Policyholder",
    "Quote",
    "Status",
    "matching",
    "search_key",
]
