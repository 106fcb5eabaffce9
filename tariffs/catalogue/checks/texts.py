"""Checks on what the client reads: the placeholders of a wording, and its two languages."""

from collections.abc import Iterator

from tariffs.catalogue.checks.common import FieldProblems, TariffProblem, warning
from tariffs.formats.wording import PLACEHOLDER, placeholders
from tariffs.rating.book import SETTINGS, Factor, RateBook
from tariffs.rating.kinds import kind_of
from tariffs.rating.text import Message, Name
from tariffs.rating.text import message as _

# A number reads the same in both languages, so that of the rules is not here.
_VERSION_TEXTS = ("rules_title", *(name for name, item in SETTINGS.items() if item.multiline))


def check_wording(factor: Factor, wording: Name) -> FieldProblems:
    """Check the wording of a factor or of one of its options."""
    # A formula's inputs may be entered after its wording.
    if not wording or ("inputs" in kind_of(factor).fields and not factor.inputs):
        return
    allowed = [f"{{{name}}}" for name in placeholders(factor)]
    for language, text in zip(Name._fields, wording, strict=True):
        if why := _placeholder_error(text, allowed):
            yield f"client_wording_{language}", why


def _placeholder_error(text: str, allowed: list[str]) -> Message | None:
    for match in PLACEHOLDER.finditer(text):
        if not allowed:
            return _(
                "%(text)s cannot be filled in: this factor has no number. Write it out in words.",
                text=match[0][:60],
            )
        if match[0] not in allowed:
            return _(
                "%(text)s cannot be filled in. This factor has: %(allowed)s.",
                text=match[0][:60],
                allowed=", ".join(allowed),
            )
    if {"{", "}"} & set(PLACEHOLDER.sub("", text)):
        return _("A curly bracket has no pair. These brackets are only for a placeholder.")
    return None


def untranslated(book: RateBook) -> Iterator[TariffProblem]:
    """Warn of a document's text in one language, unless the risks too are named in only one."""
    if not all(all(risk.name) for risk in book.risks.values()):
        return
    yield from _one_language(book, _VERSION_TEXTS, "tariffversion", "")
    for code, section in book.sections.items():
        yield from _one_language(section, ("client_name",), "section", code)
    for code, risk in book.risks.items():
        yield from _one_language(risk, ("client_name", "definition"), "risk", code)
    for code, factor in book.factors.items():
        yield from _one_language(factor, ("client_name", "client_wording"), "factor", code)
        for index, option in enumerate(factor.options.values()):
            yield from _one_language(option, ("client_wording",), "option", code, index)


def _one_language(
    item: object, fields: tuple[str, ...], table: str, code: str, index: int | None = None
) -> Iterator[TariffProblem]:
    for field in fields:
        text: Name = getattr(item, field)
        if text.ru and not text.en:
            why = _("This is empty, so English documents print the Russian text.")
            yield warning(table, code, why, index)._replace(field=f"{field}_en")
        elif text.en and not text.ru:
            why = _("This is empty, so Russian documents print the English text.")
            yield warning(table, code, why, index)._replace(field=f"{field}_ru")
