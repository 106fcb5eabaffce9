"""The pricing engine. Pure: no Django, no clock, no files."""

from tariffs.rating.application import Application
from tariffs.rating.book import RateBook
from tariffs.rating.engine import PricedRating, Rating, rate
from tariffs.rating.reading import read_application

__all__ = ["Application", "PricedRating", "RateBook", "Rating", "rate", "read_application"]
