import pytest

from tariffs.rating import payload, read_application


@pytest.mark.parametrize(
    ("shape", "list_key"),
    [
        (payload.ApplicationJson, None),
        (payload.CoverJson, "covers"),
        (payload.ChoiceJson, "factors"),
        (payload.GroupJson, "groups"),
        (payload.PersonJson, "insured"),
    ],
)
def test_each_type_has_exactly_the_keys_that_the_engine_accepts(shape, list_key):
    unknown = {"no_such_key": 1}

    (problem,) = read_application({list_key: [unknown]} if list_key else unknown).malformed

    allowed = dict(problem.message.values)["keys"].split(", ")
    assert set(shape.__annotations__) == set(allowed)


def test_the_engine_refuses_text_that_is_kept_as_typed():
    cover = payload.CoverJson(risk="A1", sum_insured=payload.TypedText(typed="1000"))

    (problem,) = read_application(payload.ApplicationJson(covers=[cover])).malformed

    assert (problem.code, problem.field) == ("invalid", "covers.0.sum_insured")
