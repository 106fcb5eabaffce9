"""The texts that an editor has yet to write before the methodology is filed."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from tariffs.formats.display import show
from tariffs.rating.book import SETTINGS, RateBook
from tariffs.rating.settings import SettingGroup
from tariffs.rating.text import Name


def missing_texts(book: RateBook) -> list[str]:
    """Name each text that is empty, or is written in only one language."""
    texts = {
        show(setting.label): [getattr(book, name)]
        for name, setting in SETTINGS.items()
        if setting.group is SettingGroup.METHODOLOGY and setting.value_type is Name
    }
    texts[_("definitions of insured events")] = [risk.definition for risk in book.risks.values()]
    return [f"{label}{gap}" for label, names in texts.items() for gap in _gaps(names)]


def _gaps(names: Sequence[Name]) -> Iterator[str]:
    counts = {
        "": sum(not name for name in names),
        _("in Russian"): sum(bool(name) and not name.ru for name in names),
        _("in English"): sum(bool(name) and not name.en for name in names),
    }
    for language, count in counts.items():
        if count:
            share = _("%(count)s of %(total)s") % {"count": count, "total": len(names)}
            detail = ", ".join(filter(None, [language, share * (len(names) > 1)]))
            yield detail and f" ({detail})"
