"""Factors whose value is the sum of weight × input / divisor over their inputs."""

from fractions import Fraction

from tariffs.rating.application import Choice
from tariffs.rating.book import Factor, FactorKind, Range
from tariffs.rating.kinds.base import ChoiceCheck, Kind, MethodologyPart, Resolution
from tariffs.rating.money import round_half_up
from tariffs.rating.problems import Code
from tariffs.rating.text import Message
from tariffs.rating.text import message as _


class FormulaKind(Kind):
    code = FactorKind.FORMULA
    label = _("formula")
    keys = frozenset({"inputs"})
    fields = frozenset({"inputs", "presence", "formula_places"})
    methodology_part = MethodologyPart.FORMULAS

    def resolve(self, check: ChoiceCheck) -> Resolution:
        factor = check.factor
        given, known = dict(check.choice.inputs), [item.code for item in factor.inputs]
        for code in given:
            if code not in known:
                why = _("No such key. Allowed: %(keys)s.", keys=", ".join(known))
                check.refuse(Code.INVALID, f"inputs.{code}", why)
        summands = []
        for item in factor.inputs:
            number = given.get(item.code)
            why = _("“%(name)s” must be %(allowed)s.", name=item.name, allowed=item.allowed)
            if number is None:
                check.refuse(Code.REQUIRED, f"inputs.{item.code}", why)
            elif not item.allowed.holds(number):
                check.refuse(Code.OUT_OF_RANGE, f"inputs.{item.code}", why)
            else:
                summands.append(Fraction(item.weight) * Fraction(number) / Fraction(item.divisor))
        if len(summands) < len(known):
            return Resolution()
        if (total := sum(summands, Fraction(0))) <= 0:
            why = _("At least one input of “%(factor)s” must be above zero.", factor=factor)
            check.refuse(Code.OUT_OF_RANGE, "inputs", why)
            return Resolution()
        value = round_half_up(total, factor.formula_places)
        return Resolution(allowed=(Range(value, value),))

    def working(self, factor: Factor, choice: Choice, resolved: Resolution, days: int) -> Message:
        """Write out the sum. It has no words, so its templates need no translation."""
        given = dict(choice.inputs)
        summands = {
            f"x{number}": Message(
                "%(weight)s × %(input)s/%(divisor)s",
                (("weight", item.weight), ("input", given[item.code]), ("divisor", item.divisor)),
            )
            for number, item in enumerate(factor.inputs)
        }
        template = " + ".join(f"%({key})s" for key in summands) + " ≈ %(value)s"
        value = choice.value or resolved.allowed[0].low
        return Message(template, (*summands.items(), ("value", value)))
