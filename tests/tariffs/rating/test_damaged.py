"""The example applications, with parts removed, moved or replaced at random."""

import random
from copy import deepcopy

from tariffs.formats.results import rating_json
from tariffs.rating import rate, read_application
from tariffs.rating.target import levers
from tests.books import book
from tests.tariffs.rating.test_cases import EXAMPLE_CASES

STRAY = [None, "", "0", "-1", "x", 7, True, [], [{}], [[]], {}, {"x": {}}, "1e30", "2027-02-29"]
KEYS = ["answers", "base", "id", "sum_insured", "factors", "age", "drivers", "count", "variant"]


def places(node):
    """Yield every container in the JSON with each of its keys."""
    keys = range(len(node)) if isinstance(node, list) else node if isinstance(node, dict) else ()
    for key in keys:
        yield node, key
        yield from places(node[key])


def damaged(rng, application):
    application = deepcopy(application)
    application["groups"] = [{"answers": deepcopy(application.get("answers"))}]
    for _ in range(rng.randint(1, 3)):
        (node, key), (other, other_key) = rng.sample(list(places(application)), 2)
        value = deepcopy(rng.choice([rng.choice(STRAY), other[other_key]]))
        if rng.random() < 0.3:
            del node[key]
        else:
            node[rng.choice([key, rng.choice(KEYS)]) if isinstance(node, dict) else key] = value
    return application


def test_a_damaged_application_is_priced_in_full_or_refused_with_a_cause():
    rng, outcomes = random.Random(1), set()
    for case in EXAMPLE_CASES * 10:
        asked = damaged(rng, case["application"])
        rating = rate(book(case["application"]["product"]), read_application(asked))
        result = rating_json(rating)
        levers(rating)
        if rating.errors:
            assert all("*" not in error["field"] for error in result["errors"]), asked
            assert all("no way to price" not in p.message.template for p in rating.errors), asked
        else:
            warned = any(warning["code"] == "zero_premium" for warning in result["warnings"])
            assert sum(line.premium for line in rating.lines) == rating.lines_premium, asked
            assert rating.lines and warned != all(line.premium for line in rating.lines), asked
        outcomes.add(bool(rating.errors))
    assert outcomes == {False, True}
