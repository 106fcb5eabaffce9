"""The contents of a version's methodology document, taken entirely from its rate book."""

from tariffs.methodology.coefficients import Coefficients
from tariffs.methodology.derivations import Derivations
from tariffs.methodology.outline import Outline, described_risks
from tariffs.methodology.questions import asked_questions
from tariffs.methodology.rates import RateUnits, TermRules, rate_sections
from tariffs.methodology.tables import key_notes, printed_tables
from tariffs.rating.book import RateBook
from tariffs.rating.kinds import kind_of


def contents(book: RateBook) -> dict[str, object]:
    """Return the context of `methodology/document.html`, in the active language."""
    outline = Outline(book)
    book = outline.with_own_references()
    return {
        "book": book,
        "outline": outline,
        "described_risks": described_risks(book),
        "net_share": None if book.load is None else 100 - book.load,
        "sections": rate_sections(book),
        "derivations": Derivations(book),
        "coefficients": Coefficients(book),
        "terms": TermRules(book),
        "questions": asked_questions(book),
        "tables": printed_tables(book),
        "key_notes": key_notes(book),
        "units": RateUnits(book),
        "premium_formula": _premium_formula(book),
    }


def _premium_formula(book: RateBook) -> str:
    has_additions = any(kind_of(factor).adds for factor in book.factors.values())
    parts = (
        "(T + A)" if has_additions else "T",
        "K_f" if book.load_adjustable else "",
        r"K_1 \cdot \ldots \cdot K_m" if book.factors else "",
        "K_t",
    )
    rate = r" \cdot ".join(filter(None, parts))
    premium = r"\frac{C \cdot R}{100}" if RateUnits(book).has_percent else "R"
    return rf"R = {rate}, \qquad P = {premium}"
