"""Limits on the size of an application. Each is far above what real business needs."""

from datetime import date
from decimal import Decimal

MAX_SUM_INSURED = Decimal(10**13)
MONEY_PLACES = 2
MAX_WHOLE_DIGITS = 15
MAX_PLACES = 20
MAX_PERSONS = 200_000
# Insured entries × covers: 200,000 persons can take twenty risks each.
MAX_LINES = 4_000_000
MAX_AGE = 120
MAX_TERM_MONTHS = 600
MAX_TRIPS = 10_000
MAX_COVERS = 1_000
MAX_CHOICES = 1_000
MAX_GROUPS = 200
MAX_ANSWERS = 200
# The sets of answers to one repeated question.
MAX_ANSWER_SETS = 100
MAX_ANSWER_TEXT = 500
MAX_TABLE_KEYS = 8
# A cell of a crossed table is one row.
MAX_TABLE_ROWS = 50_000
MAX_NAME = 200
MAX_REASON = 2_000
MAX_NOTE = 10_000
# The texts of a tariff, in each language.
MAX_GUIDANCE = 4_000
MAX_WORDING = 10_000
EARLIEST_DATE = date(1900, 1, 1)
LATEST_DATE = date(2199, 12, 31)
