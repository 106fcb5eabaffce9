"""Write an amount as contracts do: the whole units in words and the minor units in figures."""

from decimal import Decimal
from typing import NamedTuple

from num2words import num2words

from tariffs.formats.display import in_russian
from tariffs.rating.money import EXACT, MINOR_UNITS


class CurrencyWord(NamedTuple):
    # The singular and the plural.
    english: tuple[str, str]
    # The forms used after 1, 2 and 5.
    russian: tuple[str, str, str]
    feminine: bool = False


def _unit(english: str, russian: str, *, feminine: bool = False) -> CurrencyWord:
    one, many = english.split("/")
    first, second, fifth = russian.split("/")
    return CurrencyWord((one, many), (first, second, fifth), feminine)


_KOPECK = _unit("kopeck/kopecks", "копейка/копейки/копеек")
_CENT = _unit("cent/cents", "цент/цента/центов")

# These words are not in the message catalogue, because the numeral must agree with their gender.
UNITS: dict[str, tuple[CurrencyWord, CurrencyWord | None]] = {
    "RUB": (_unit("rouble/roubles", "рубль/рубля/рублей"), _KOPECK),
    "USD": (_unit("US dollar/US dollars", "доллар США/доллара США/долларов США"), _CENT),
    "EUR": (_unit("euro/euros", "евро/евро/евро"), _CENT),
    "GBP": (
        _unit(
            "pound sterling/pounds sterling", "фунт стерлингов/фунта стерлингов/фунтов стерлингов"
        ),
        _unit("penny/pence", "пенс/пенса/пенсов"),
    ),
    "CNY": (
        _unit("Chinese yuan/Chinese yuan", "китайский юань/китайских юаня/китайских юаней"),
        _unit("fen/fen", "фэнь/фэня/фэней"),
    ),
    "CHF": (
        _unit(
            "Swiss franc/Swiss francs", "швейцарский франк/швейцарских франка/швейцарских франков"
        ),
        _unit("centime/centimes", "сантим/сантима/сантимов"),
    ),
    "AUD": (
        _unit(
            "Australian dollar/Australian dollars",
            "австралийский доллар/австралийских доллара/австралийских долларов",
        ),
        _CENT,
    ),
    "AED": (
        _unit("UAE dirham/UAE dirhams", "дирхам ОАЭ/дирхама ОАЭ/дирхамов ОАЭ"),
        _unit("fils/fils", "филс/филса/филсов"),
    ),
    "AMD": (
        _unit("Armenian dram/Armenian drams", "армянский драм/армянских драма/армянских драмов"),
        _unit("luma/luma", "лума/лумы/лум"),
    ),
    "BYN": (
        _unit(
            "Belarusian rouble/Belarusian roubles",
            "белорусский рубль/белорусских рубля/белорусских рублей",
        ),
        _KOPECK,
    ),
    "CAD": (
        _unit(
            "Canadian dollar/Canadian dollars",
            "канадский доллар/канадских доллара/канадских долларов",
        ),
        _CENT,
    ),
    "HKD": (
        _unit(
            "Hong Kong dollar/Hong Kong dollars",
            "гонконгский доллар/гонконгских доллара/гонконгских долларов",
        ),
        _CENT,
    ),
    "INR": (
        _unit(
            "Indian rupee/Indian rupees",
            "индийская рупия/индийские рупии/индийских рупий",
            feminine=True,
        ),
        _unit("paisa/paise", "пайса/пайсы/пайс"),
    ),
    "KGS": (
        _unit("Kyrgyz som/Kyrgyz soms", "киргизский сом/киргизских сома/киргизских сомов"),
        _unit("tyiyn/tyiyn", "тыйын/тыйына/тыйынов"),
    ),
    "KZT": (
        _unit("tenge/tenge", "тенге/тенге/тенге"),
        _unit("tiyn/tiyn", "тиын/тиына/тиынов"),
    ),
    "TRY": (
        _unit(
            "Turkish lira/Turkish liras", "турецкая лира/турецкие лиры/турецких лир", feminine=True
        ),
        _unit("kurus/kurus", "куруш/куруша/курушей"),
    ),
    "UZS": (
        _unit("Uzbek sum/Uzbek sums", "узбекский сум/узбекских сума/узбекских сумов"),
        _unit("tiyin/tiyin", "тийин/тийина/тийинов"),
    ),
    "JPY": (
        _unit(
            "Japanese yen/Japanese yen", "японская иена/японские иены/японских иен", feminine=True
        ),
        None,
    ),
    "KRW": (
        _unit(
            "South Korean won/South Korean won",
            "южнокорейская вона/южнокорейские воны/южнокорейских вон",
            feminine=True,
        ),
        None,
    ),
}


def in_words(amount: Decimal, currency: str) -> str:
    """Return the amount in words, such as «Одна тысяча шестьсот двадцать рублей 00 копеек»."""
    places = MINOR_UNITS[currency]
    whole, minor_units = divmod(int(amount.scaleb(places, EXACT)), 10**places)
    major, minor = UNITS[currency]
    text = f"{_numeral(whole, major)} {_form(whole, major)}"
    if minor:
        text += f" {minor_units:0{places}} {_form(minor_units, minor)}"
    return text[0].upper() + text[1:]


def _numeral(number: int, unit: CurrencyWord) -> str:
    if not in_russian():
        return str(num2words(number, lang="en")).replace(",", "")
    # Asked for the feminine, num2words would also write «одна миллион».
    *leading, last = str(num2words(number, lang="ru")).split()
    if unit.feminine:
        last = {"один": "одна", "два": "две"}.get(last, last)
    return " ".join([*leading, last])


def _form(number: int, unit: CurrencyWord) -> str:
    if not in_russian():
        return unit.english[number != 1]
    one, few, many = unit.russian
    if 11 <= number % 100 <= 14:
        return many
    return {1: one, 2: few, 3: few, 4: few}.get(number % 10, many)
