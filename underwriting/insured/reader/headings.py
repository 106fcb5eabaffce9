"""Interpret a column's heading, in Russian or English."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from tariffs.rating.book import Risk
from tariffs.rating.text import fold
from underwriting.insured.reader.types import ListContext, Role

LONGEST_HEADING = 250
# Among columns with the same role, the lowest rank is read. This is the rank of a total.
TOTAL_RANK = 9

_LATIN, _CYRILLIC = "aceopxykmtbh", "асеорхукмтвн"
_TO_CYRILLIC, _TO_LATIN = str.maketrans(_LATIN, _CYRILLIC), str.maketrans(_CYRILLIC, _LATIN)

_PERSON = (
    r"(?:застрах\w*|сотрудник\w*|работник\w*|участник\w*|турист\w*|лиц[ао]?|человек\w*|чел"
    r"|insureds?|employees?|members?|persons?|people|participants?|travell?ers?|staff|lives)"
)
_COUNT = r"(?:количество|кол во|колво|кол|численность|число|count|number of|no of|quantity|qty)"
_SUM = (
    r"страх\w* сумм\w*|стр сумм\w*|сумм\w* (?:страх|покрыт)\w*|сс|sums? (?:insured|assured)"
    r"|(?:insured|assured|insurance|cover|coverage|benefit) (?:sum|amount)|si|face amount"
    r"|страх\w* (?:обеспечение|покрытие|защита)|^с с$|insured value"
    r"|лимит\w* ответственности|limit of liability|amount (?:insured|of insurance|of cover\w*)"
)
_LIKE_A_SUM = r"сумм[аы]|лимит\w*|покрытие|sum|amount|limit|cover|coverage|benefit"

# Other people's data, and figures that are not sums insured.
_FOREIGN = re.compile(
    r"\b(?:выгодоприобр\w*|beneficiar\w*|руководителя|manager\w*|supervisor\w*|страхователя"
    r"|контакт\w*|contact|преми[яий]\w*|взнос\w*|тариф\w*|premiums?|rate|франшиз\w*|deductible"
    r"|место|place|адрес\w*|address|e ?mail|телефон\w*|phone|паспорт\w*|снилс|инн|табельн\w*|таб"
    r"|стаж\w*|пенсион\w*|retirement|id|код|code|индекс|zip)\b"
)
_PAY = re.compile(r"\b(?:оклад\w*|зарплат\w*|заработ\w*|зп|доход\w*|salary|pay|wages?|income)\b")
_TOTAL = re.compile(r"\b(?:общ\w+|итог\w*|всего|совокупн\w+|агрегатн\w+|total|aggregate)\b")

# The first match wins. `^…$` marks words that mean something else in a longer heading.
_MEANINGS = [
    (role, rank, re.compile(rf"\b(?:{pattern})\b"))
    for role, rank, pattern in (
        (Role.NAME, 0, r"фамилия (?:и )?(?:имя|инициалы|и о)|имя (?:отчество )?(?:и )?фамилия"),
        (Role.NAME, 0, r"(?:surname|(?:first|last) name) (?:and )?(?:name|\w+ name|surname)"),
        (Role.NAME, 0, r"name (?:and )?surname|first and last names?"),
        (Role.SURNAME, 0, r"фамилия$|^фамилия|surname|last ?name|family name"),
        (Role.PATRONYMIC, 0, r"^отчество|отчество$|patronymic|middle (?:names?|initial)"),
        (
            Role.FIRST_NAME,
            0,
            rf"(?<!полное )имя(?: {_PERSON})*$|^имя|(?:first ?|given |fore)names?",
        ),
        (Role.AGE, 0, r"(?:рождения|birth|dob) (?:или |or )?(?:возраст|age)"),
        (Role.AGE, 0, r"(?:возраст|age) (?:или |or )?(?:дата|date|dob)"),
        (Role.BIRTH_DATE, 1, r"^год рожд\w*|^г р$|year of birth|birth year|yob"),
        (Role.BIRTH_DATE, 0, r"рожд\w*|датарожд\w*|^д ?р|дата р|родил\w+|birth\w*|d ?o ?b|born"),
        (Role.BIRTH_DATE, 0, r"dateofbirth|bday"),
        (Role.AGE, 0, r"возраст|полных лет|^лет$|age(?! (?:group|band))"),
        (Role.SEX, 0, r"пол|sex|gender|^м ж$|^муж жен$|^m f$|^male female$"),
        (Role.NAME, 0, r"ф ?и ?о|fio|full ?name|полное имя"),
        (Role.CURRENCY, 0, r"^валюта|^currency|^ccy$"),
        (Role.SUM, 0, _SUM),
        (Role.COUNT, 0, rf"^(?:\w+(?:ое|ая) )?{_COUNT}(?: {_PERSON}| шт| ед| в \w+)*$"),
        (Role.COUNT, 0, rf"head ?count|^{_PERSON} count$|^(?:человек|чел|lives)$"),
        (Role.NAME, 1, rf"^(?:{_PERSON} (?:s )?)*names?(?: of(?: the)?)?(?: {_PERSON})*$"),
        (Role.NAME, 2, rf"^{_PERSON}(?: {_PERSON})*$"),
        (Role.CATEGORY, 0, r"категори\w+|category"),
        (Role.CATEGORY, 1, r"группа(?! (?:инвалид|крови|здоров))|класс|программа|group|class|plan"),
        (Role.CATEGORY, 2, r"должност\w+|професси\w+|род \w+|position|occupation|job|role|grade"),
        (Role.CATEGORY, 3, r"подразделение|отдел|department|division"),
        (Role.SUM, 1, _LIKE_A_SUM),
    )
]
_FILLERS = re.compile(
    rf"\b(?:{_SUM}|{_LIKE_A_SUM}|{_PERSON}|на 1|по|на|в|во|за|от|для|и|или|с|риск\w*|случа[йюя]"
    r"|договор\w*|полис\w*|желаем\w+|запрашиваем\w+|requested|policy"
    r"|результате|вследствие|размер|одно\w+|кажд\w+|все\w*|индивидуальн\w+|един\w+|страхов\w+"
    r"|руб\w*|р|тыс\w*|млн|долл\w*|сша|евро|\d\d+|rub|rur|ro?ubles?|usd|eur|gbp|cny|chf|jpy"
    r"|thousands?|millions?|k|m|s|per|for|of|in|by|or|and|the|due|to|each|all|individual|risks?)\b"
)
_SYNONYMS = {
    "нс": re.compile(r"несчастн\w+ случа\w+"),
    "болезнь": re.compile(r"заболеван\w+"),
    "accident": re.compile(r"accidental"),
    "illness": re.compile(r"sickness|disease"),
}
_PLURAL = re.compile(r"persons|people|employees|members|insureds|застрахованны[ех]|\w+ник(?:и|ов)")
_HEAD_COUNTS = re.compile(
    rf"\b{_COUNT}\b|^(?:number|мужчин\w*|женщин\w*|муж|жен|м|ж|(?:wo)?men|(?:fe)?males?)$"
)
_STEM = 5


class Meaning(NamedTuple):
    role: str
    rank: int = 0


def words(text: str) -> str:
    """Return the words in lower case without punctuation, fixing Latin letters in Russian ones."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[а-я])(?=[А-Я][а-я])", " ", text)
    text = fold(re.sub(r"-\s*\n\s*", "", text))
    return " ".join(
        word if word.isascii() else word.translate(_TO_CYRILLIC)
        for word in re.findall(r"[^\W_]+", text)
    )


def in_latin(text: str) -> str:
    """Replace the lower-case Russian letters whose capitals look like Latin ones."""
    return text.translate(_TO_LATIN)


@lru_cache(maxsize=1024)
def meaning(title: str) -> Meaning | None:
    """Return the heading's role: `IGNORED` if it is known to be irrelevant, None if unknown."""
    text = words(title) if len(title) <= LONGEST_HEADING else ""
    # Text in brackets explains a heading, so it is used only if the rest is not recognised.
    bare = words(re.sub(r"\([^)]*\)", " ", title)) if text else ""
    for part in (bare, text):
        found = next((Meaning(r, rank) for r, rank, form in _MEANINGS if form.search(part)), None)
        if found and found.role == Role.BIRTH_DATE and re.search("дата|date", part):
            return Meaning(Role.IGNORED) if re.search("выгодопр|beneficiar", text) else found
        if _FOREIGN.search(part) or (_PAY.search(part) and found != Meaning(Role.SUM)):
            return Meaning(Role.IGNORED)
        if found:
            is_total = found.role == Role.SUM and _TOTAL.search(text)
            return Meaning(Role.SUM, TOTAL_RANK) if is_total else found
    return None


def without_risk_name(title: str, terms: ListContext) -> str:
    """Return the heading without the full name of a risk, or unchanged if it contains none."""
    text = f" {words(title)} "
    names = (f" {words(name)} " for risk in terms.risks.values() for name in _full_names(risk))
    found = max((name for name in names if name in text), key=len, default="")
    return text.replace(found, " ") if found else title


def may_count_heads(title: str) -> bool:
    return bool(_HEAD_COUNTS.search(words(title)))


def names_several_persons(title: str) -> bool:
    return bool(_PLURAL.fullmatch(words(title)))


def stems(text: str) -> frozenset[str]:
    """Return the words that distinguish one risk from another, without their endings."""
    text = words(text)
    for word, others in _SYNONYMS.items():
        text = others.sub(word, text)
    text = _FILLERS.sub(" ", _TOTAL.sub(" ", text))
    return frozenset(word[:_STEM] for word in text.split())


def named_risks(title: str, terms: ListContext) -> list[str]:
    """Return the risks whose code, label or full name the heading gives. Prefer covered ones."""
    text, risks = f" {words(title)} ", terms.risks.values()
    own = stems(title)
    if named := [risk.code for risk in risks if own and own in map(_name_stems, _full_names(risk))]:
        return _most_exact(_covered_first(named, terms), text, terms)
    # Б1 has the code B1, and В1 looks like it: so look-alike letters count only as a last resort.
    for lookalikes in ({}, _TO_LATIN):
        marks = {
            risk.code: mark
            for risk in risks
            for mark in (words(m).translate(lookalikes) for m in (risk.code, *risk.label))
            if _has_mark(text.translate(lookalikes), mark) and not (lookalikes and len(mark) == 1)
        }
        # DEATH_A_ROAD is not also DEATH_A.
        found = [
            code
            for code, mark in marks.items()
            if not any(f"{mark} " in other for other in marks.values())
        ]
        if found:
            return _covered_first(found, terms)
    return []


def likely_risks(title: str, terms: ListContext) -> list[str]:
    """Return the risks whose name has every word of the heading: «Смерть» for «Смерть (НС)»."""
    own = stems(title)
    found = [r.code for r in terms.risks.values() if own and any(own <= n for n in _names(r))]
    return _covered_first(found, terms)


def shares_words_with_a_risk(title: str, terms: ListContext) -> bool:
    own = {stem for stem in stems(title) if len(stem) > 1}
    return any(own & name for risk in terms.risks.values() for name in _names(risk))


def _most_exact(codes: list[str], text: str, terms: ListContext) -> list[str]:
    """Of risks with like names, keep those with the longest name that the text has verbatim."""

    def length(code: str) -> int:
        names = map(words, _full_names(terms.risks[code]))
        return max((len(name) for name in names if f" {name} " in text), default=0)

    return [code for code in codes if length(code) == max(map(length, codes))]


def _has_mark(text: str, mark: str) -> bool:
    if len(mark) == 1 and mark.isalpha():
        # The label «В» is also a preposition.
        return text.endswith(f" {mark} ") or (mark.isascii() and text.startswith(f" {mark} "))
    return bool(mark) and not mark.isdigit() and f" {mark} " in text


def _full_names(risk: Risk) -> Iterable[str]:
    """Return the filing's names, and those that a client reads in the offer and its schedule."""
    return filter(None, (*risk.name, *risk.client_name))


def _names(risk: Risk) -> Iterable[frozenset[str]]:
    return [_name_stems(name) for name in risk.name if name]


_name_stems = lru_cache(maxsize=1024)(stems)


def _covered_first(codes: list[str], terms: ListContext) -> list[str]:
    return [code for code in codes if code in terms.covered] or codes
