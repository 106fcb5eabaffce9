"""Fields that matter only for some values of another field."""

from collections.abc import Collection, Mapping

from django.db import models

# By the name of a field or of a table of rows: the field that it depends on, and the values for
# which it is shown. `conditional.js` hides it for any other.
ShownWhen = Mapping[str, tuple[str, Collection[str]]]


def reset_hidden(
    row: models.Model, shown_when: ShownWhen, owner: models.Model | None = None
) -> bool:
    """Reset the fields that the page hides, and return whether any had a value.

    The fields that they depend on are those of `owner`, or of the row itself.
    """
    left_over = False
    for field in row._meta.fields:
        if field.name in shown_when:
            control, values = shown_when[field.name]
            if getattr(owner or row, control) not in values:
                left_over |= getattr(row, field.attname) != field.get_default()
                setattr(row, field.attname, field.get_default())
    return left_over
