"""The stored catalogue of tariffs. `tariffs.catalogue.load` makes a rate book of a version."""

from tariffs.models import links
from tariffs.models.bundled import BundledFiling
from tariffs.models.factors import Factor, FormulaInput, Option
from tariffs.models.parts import TermStep
from tariffs.models.risks import BaseRate, Risk, Section, Variant
from tariffs.models.rules import Rule
from tariffs.models.versions import Frozen, Product, TariffVersion, editing

__all__ = [
    "BaseRate",
    "BundledFiling",
    "Factor",
    "FormulaInput",
    "Frozen",
    "Option",
    "Product",
    "Risk",
    "Rule",
    "Section",
    "TariffVersion",
    "TermStep",
    "Variant",
    "editing",
    "links",
]
