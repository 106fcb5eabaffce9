"""The rates of a draft that underwriters will be warned of."""

from typing import NamedTuple

from tariffs.actuarial.audit import Finding, audit
from tariffs.catalogue.labels import rate_key
from tariffs.rating.book import RateBook


class Dispute(NamedTuple):
    finding: Finding
    whom: str
    # False if the replaced version had the same rate in the same dispute.
    is_new: bool


def disputes(draft: RateBook, replaced: RateBook | None) -> list[Dispute]:
    """Return the draft's rates that differ materially from their derivation, new ones first."""
    known = set(map(_identity, _material(replaced))) if replaced else set()
    found = [
        Dispute(finding, rate_key(draft, finding.rate), _identity(finding) not in known)
        for finding in _material(draft)
    ]
    return sorted(found, key=lambda dispute: not dispute.is_new)


def _material(book: RateBook) -> list[Finding]:
    return [finding for finding in audit(book).values() if finding.material]


def _identity(finding: Finding) -> tuple[object, ...]:
    rate = finding.rate
    whom = (frozenset(rate.variants), rate.sex, rate.age_from, rate.age_to)
    return (finding.risk.code, *whom, finding.filed, finding.derived.gross_rate)
