import inspect
import pkgutil
from importlib import import_module

import pytest

import tariffs
import underwriting
from tariffs.catalogue.checks import TariffProblem
from tariffs.catalogue.problems import RowProblem
from tariffs.errors import OperationRefused, UnderwritingError
from tariffs.formats.display import problem_text
from tariffs.models import TariffVersion
from tariffs.rating.problems import Code, Problem
from tariffs.rating.text import message
from tariffs.workbook.report import ImportRefused, WorkbookProblem
from underwriting.insured.reader.types import ListProblem, ListWarning
from underwriting.quotes.forms.problems import FormProblem, Level

WHY = message("At most %(limit)s.", limit=5)
TEXT = "At most 5."


def defined_exceptions():
    for package in (tariffs, underwriting):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for _name, cls in inspect.getmembers(import_module(found.name), inspect.isclass):
                if issubclass(cls, BaseException) and cls.__module__ == found.name:
                    yield cls


def test_every_exception_derives_from_the_base():
    exceptions = set(defined_exceptions())

    assert ImportRefused in exceptions
    assert [cls for cls in exceptions if not issubclass(cls, UnderwritingError)] == []


@pytest.mark.parametrize(
    ("problem", "place", "is_warning"),
    [
        (Problem(Code.INVALID, "covers.0.risk", WHY), "covers.0.risk: ", False),
        (Problem(Code.ZERO_PREMIUM, "", WHY), "", True),
        (TariffProblem("baserate", "A1", 0, "rate", WHY), "baserate.A1.0.rate: ", False),
        (RowProblem(TariffVersion(), "", WHY, False), "Tariff version: ", False),
        (WorkbookProblem(TEXT, "Rates", 5, 2, "Rate"), "Rates C5 Rate: ", False),
        (WorkbookProblem(TEXT), "", False),
        (ListProblem(TEXT, 5, 0), "A5: ", False),
        (ListProblem(TEXT, 5, code=ListWarning.NOTE), "5: ", True),
        (ListProblem(TEXT, code=Code.ENTRY_AGE), "", True),
        (FormProblem(Level.MISSING, TEXT, "Group 1"), "Group 1: ", False),
        (FormProblem(Level.WARNING, TEXT, ""), "", True),
    ],
)
def test_every_kind_of_problem_is_shown_in_the_same_way(problem, place, is_warning):
    assert problem_text(problem) == place + TEXT
    assert problem.is_warning is is_warning


def test_a_refused_import_lists_its_problems():
    problems = [WorkbookProblem("No header.", "Risks"), WorkbookProblem(TEXT, "Rates", 5)]

    with pytest.raises(OperationRefused) as raised:
        raise ImportRefused(iter(problems))

    assert raised.value.problems == problems
    assert str(raised.value) == "Risks: No header.\nRates 5: At most 5."
