from decimal import Decimal

from tariffs.rating.book import Derivation


def inputs(n=100, q="0.2", sum_insured="1000", claim="500", alpha="1", load="20", **printed):
    """By default figures that work out by hand: To 10, μ 0.24, Tr 2.4, Tn 12.4, Tb 15.5."""
    figures = map(Decimal, (q, sum_insured, claim, alpha, load))
    return Derivation(n, *figures, **{key: Decimal(text) for key, text in printed.items()})
