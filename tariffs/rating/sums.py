"""Each insured entry's sum insured for each cover."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache

from tariffs.rating.application import Application, Insured
from tariffs.rating.persons import Cohort, stray_sums
from tariffs.rating.policy_terms import (
    CoverTerms,
    PolicyTerms,
    disallowed_sum,
    missing_sum,
)
from tariffs.rating.problems import Problem

# An item for each insured entry. None is a sum that is missing or has an error.
Sums = list[Decimal | None]


def sums_by_risk(
    policy: PolicyTerms,
    application: Application,
    cohorts: Sequence[Cohort],
    problems: list[Problem],
) -> dict[str, Sums]:
    """Return the sums of each cover. Covers with the same sums share one list.

    The order of precedence is the entry's sum for the risk, its group's sum for the risk, its one
    sum for all covers, and the cover's sum. The one sum does not replace a sum that is fixed.
    """
    insured = application.insured
    own = {code for person in insured if person.sums for code in person.sums}
    if not own <= policy.covers.keys():
        for index, person in enumerate(insured):
            problems += stray_sums(policy, person.sums, f"insured.{index}")
    of_groups = {code for group in application.groups for code in group.sums}

    @cache
    def general(default: Decimal | None, is_fixed: bool) -> Sums:
        if is_fixed:
            return [p.sum_insured if p.sum_insured == 0 else default for p in insured]
        return [default if p.sum_insured is None else p.sum_insured for p in insured]

    found = {}
    for code, cover in policy.covers.items():
        sums = general(cover.sum_insured, cover.risk.fixed_sum is not None)
        if code in of_groups:
            sums = [c.sums.get(code, s) for c, s in zip(cohorts, sums, strict=True)]
        if code in own:
            sums = [p.sums.get(code, s) for p, s in zip(insured, sums, strict=True)]
        if cover.leaves_sum_out and None in sums:
            problems.append(missing_sum(cover.field))
        if cover.risk.sums:
            sums = _allowed(cover, sums, insured, cohorts, problems)
        found[code] = sums
    return found


def _allowed(
    cover: CoverTerms,
    sums: Sums,
    insured: Sequence[Insured],
    cohorts: Sequence[Cohort],
    problems: list[Problem],
) -> Sums:
    """Remove the sums that the risk does not allow, and report those that are an entry's own."""
    risk = cover.risk
    refused = {amount: error for amount in set(sums) if (error := disallowed_sum(risk, amount, ""))}
    if not refused:
        return sums
    for index, amount in enumerate(sums):
        is_for_risk = risk.code in insured[index].sums
        if amount in refused and (is_for_risk or risk.code not in cohorts[index].sums):
            key = f"sums.{risk.code}" if is_for_risk else "sum_insured"
            problems.append(refused[amount]._replace(field=f"insured.{index}.{key}"))
    return [None if amount in refused else amount for amount in sums]
