"""The reader's messages that differ between lists of persons and lists of objects."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from underwriting.insured.reader.types import ListContext


class Wording(NamedTuple):
    name: str
    quantity: str
    no_columns: str
    no_rows: str
    too_many: str
    above_header: str
    only_a_name: str
    no_name: str
    no_count: str
    unclear: str
    lacks_cover: str


def wording(terms: ListContext) -> Wording:
    if terms.has_objects:
        return Wording(
            name=terms.object_name,
            quantity=_("Quantity"),
            no_columns=_("No column of a list was found. Use the headings of the blank list."),
            no_rows=_("The list has no objects below its header."),
            too_many=_(
                "The list has more than %(limit)s objects. Split it between several quotes."
            ),
            above_header=_("A row above the header looks like data. Move it, or leave it out."),
            only_a_name=_("The row has only a name, and is read as an object."),
            no_name=_("The row has no name, and is read as an object."),
            no_count=_("Give the quantity."),
            unclear=_(
                "It is not clear whether “%(text)s” is an object. Correct the row, or leave it out."
            ),
            lacks_cover=_("the object lacks that cover"),
        )
    return Wording(
        name=_("Full name"),
        quantity=_("Head count"),
        no_columns=_("No column of a list was found. Give it headings: Name, Sex, Date of birth."),
        no_rows=_("The list has no persons below its header."),
        too_many=_("The list has more than %(limit)s persons. Split it between several quotes."),
        above_header=_("A row above the header looks like a person. Move it, or leave it out."),
        only_a_name=_("The row has only a name, and is read as a person."),
        no_name=_("The row has no name, and is read as a person."),
        no_count=_("Give the head count."),
        unclear=_(
            "It is not clear whether “%(text)s” is a person. Correct the row, or leave it out."
        ),
        lacks_cover=_("the person lacks that cover"),
    )
