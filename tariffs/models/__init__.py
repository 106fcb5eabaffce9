"""The stored catalogue of tariffs. `tariffs.catalogue.load` makes a rate book of a version."""

from tariffs.models import links
from tariffs.models.bundled import BundledFiling
from tariffs.models.factors import Factor, FactorSet, FormulaInput, Option
from tariffs.models.parts import TermStep
from tariffs.models.questions import ListedAnswer, Question
from tariffs.models.risks import BaseRate, Risk, Section, Variant
from tariffs.models.rules import Rule
from tariffs.models.tables import RateTable
from tariffs.models.tariff_tests import TariffTest
from tariffs.models.versions import Frozen, Product, TariffVersion, editing

__all__ = [
    "BaseRate",
    "BundledFiling",
    "Factor",
    "FactorSet",
    "FormulaInput",
    "Frozen",
    "ListedAnswer",
    "Option",
    "Product",
    "Question",
    "RateTable",
    "Risk",
    "Rule",
    "Section",
    "TariffTest",
    "TariffVersion",
    "TermStep",
    "Variant",
    "editing",
    "links",
]
