"""What the form says beside a cover's sum when the insured or their groups have their own."""

from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from tariffs.rating import Rating
from underwriting.quotes.forms.quote import QuoteForm
from underwriting.quotes.services.comparison import first_few, group_title
from underwriting.quotes.services.summaries import head_count


def own_sum_texts(form: QuoteForm, rating: Rating) -> Iterator[tuple[str, str]]:
    """Yield the placeholder of an empty sum that is not needed, and the note on a replaced one."""
    application = rating.application
    everyone = with_one_sum = 0
    with_risk_sum: Counter[str] = Counter()
    for person in application.insured:
        everyone += person.count
        if person.sum_insured is not None:
            with_one_sum += person.count
        elif person.sums:
            with_risk_sum.update(dict.fromkeys(person.sums, person.count))
    priced = {column.cover.risk.code: column for column in rating.columns}
    for index, code in enumerate(form.reach.covered):
        if code not in form.book.risks or form.book.risks[code].fixed_sum is not None:
            continue
        heads = with_one_sum + with_risk_sum[code]
        groups = [group_title(*at) for at in enumerate(application.groups) if code in at[1].sums]
        if not (heads or groups):
            continue
        column = priced.get(code)
        is_unused = heads == everyone or bool(
            groups and column and column.cover.sum_insured not in column.sums
        )
        if f"covers.{index}.sum_insured" in form.reader.blank:
            if is_unused:
                yield f"sum:{code}", _("each has its own")
        elif is_unused:
            yield f"replaced:{code}", _("Not used: every row of the list has its own sum.")
        else:
            owners = [*([head_count(form.book, heads)] if heads else []), *groups]
            text = _("Own sums replace this one (%(owners)s).")
            yield f"replaced:{code}", text % {"owners": first_few(owners, "; ")}
