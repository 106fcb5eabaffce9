"""The catalogue as it is stored and edited. `tariffs.books` turns a version into a rate book."""

from tariffs.models import links
from tariffs.models.bundled import BundledFiling
from tariffs.models.factors import Factor, FormulaInput, Option
from tariffs.models.freezing import Frozen, editing
from tariffs.models.risks import BaseRate, Risk, Section, Variant
from tariffs.models.rules import Rule
from tariffs.models.versions import Product, TariffVersion, TermStep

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
