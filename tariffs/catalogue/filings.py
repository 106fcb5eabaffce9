"""The filings that ship with the application, one TOML file each."""

import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import fields
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from tariffs.catalogue.store import store_draft
from tariffs.formats.notation import load_band, load_condition, load_ranges, load_rows
from tariffs.formats.numbers import parse_ranges
from tariffs.models import Product
from tariffs.models.settings import from_columns
from tariffs.rating import book
from tariffs.rating.kinds import KINDS
from tariffs.rating.questions import AskedOf, ListedAnswer, Question, QuestionType
from tariffs.rating.tables import RateTable
from tariffs.rating.text import Name

Table = dict[str, Any]


def load_filings() -> list[Product]:
    """Publish each bundled filing whose product does not exist yet, and leave the others alone."""
    return _publish_new(bundled_filings())


def load_examples() -> list[Product]:
    """Like `load_filings()`, for the made-up tariffs of the demo."""
    return _publish_new(_read_folder(settings.FILINGS_DIR / "examples"))


def _publish_new(filings: Iterable[tuple[str, book.RateBook]]) -> list[Product]:
    loaded = []
    for source, filing in filings:
        with transaction.atomic():
            product, created = Product.objects.get_or_create(
                code=filing.product, defaults={"name_ru": filing.name.ru, "name_en": filing.name.en}
            )
            if created:
                version = store_draft(product, filing)
                version.published_at = timezone.now()
                version.save()
                product.bundled_filings.create(version=version, source=source)
                loaded.append(product)
    return loaded


def bundled_filings() -> Iterator[tuple[str, book.RateBook]]:
    """Yield the text of each bundled file and the rate book that it holds."""
    return _read_folder(settings.FILINGS_DIR)


def _read_folder(folder: Path) -> Iterator[tuple[str, book.RateBook]]:
    for path in sorted(folder.glob("*.toml")):
        source = path.read_text(encoding="utf-8")
        yield source, parse_filing(source)


def read_filing(path: Path) -> book.RateBook:
    return parse_filing(path.read_text(encoding="utf-8"))


def parse_filing(source: str) -> book.RateBook:
    """Parse a filing's TOML. Stored files from earlier releases must still parse."""
    top = tomllib.loads(source)
    return book.RateBook(
        product=top["product"],
        name=_name(top),
        version=1,
        effective_from=top["effective_from"],
        sections={
            t["code"]: book.Section(t["code"], _name(t), _name(t, "client_name"))
            for t in top["sections"]
        },
        variants={t["code"]: book.Variant(t["code"], _name(t)) for t in top.get("variants", ())},
        risks={table["code"]: _risk(table) for table in top["risks"]},
        factors={table["code"]: _factor(table) for table in top["factors"]},
        rules=tuple(map(_rule, top.get("rules", ()))),
        term_scale=tuple(
            book.TermStep(book.TermUnit(step["unit"]), step["up_to"], Decimal(step["percent"]))
            for step in top.get("term_scale", ())
        ),
        questions={table["code"]: _question(table) for table in top.get("questions", ())},
        tables={table["code"]: _rate_table(table) for table in top.get("tables", ())},
        factor_sets={
            t["code"]: book.FactorSet(t["code"], _name(t), book.Pick(t["pick"]), _name(t, "clause"))
            for t in top.get("factor_sets", ())
        },
        tests=tuple(
            book.TariffTest(t["name"], t["application"], _decimal(t, "premium"), t.get("error", ""))
            for t in top.get("tests", ())
        ),
        **from_columns(top),
    )


def _question(table: Table) -> Question:
    return Question(
        code=table["code"],
        name=_name(table),
        type=QuestionType(table["type"]),
        asked_of=AskedOf(table.get("asked_of", AskedOf.POLICY)),
        presence=book.Presence(table.get("presence", book.Presence.OPTIONAL)),
        guidance=_name(table, "guidance"),
        printed=table.get("printed", False),
        risks=frozenset(table.get("risks", ())),
        listed={t["code"]: ListedAnswer(t["code"], _name(t)) for t in table.get("listed", ())},
        minimum=_decimal(table, "minimum"),
        maximum=_decimal(table, "maximum"),
        whole=table.get("whole", False),
    )


def _rate_table(table: Table) -> RateTable:
    keys, rows = tuple(table["keys"]), load_rows(table["rows"])
    return RateTable(table["code"], _name(table), keys, rows, _name(table, "clause"))


def _risk(table: Table) -> book.Risk:
    return book.Risk(
        code=table["code"],
        name=_name(table),
        section=table["section"],
        basis=book.Basis(table["basis"]),
        rates=tuple(map(_rate, table.get("rates", ()))),
        label=_name(table, "label"),
        rate_unit=book.RateUnit(table.get("rate_unit", book.RateUnit.PERCENT)),
        table=table.get("table", ""),
        sums=load_ranges(table.get("sums", "")),
        sum_currency=table.get("sum_currency", ""),
        guidance=_name(table, "guidance"),
        client_name=_name(table, "client_name"),
        definition=_name(table, "definition"),
        is_liability=table.get("is_liability", False),
    )


def _rate(table: Table) -> book.BaseRate:
    inputs: Table = {
        name: table[name] if name in ("contracts", "pool") else Decimal(table[name])
        for name in (field.name for field in fields(book.Derivation))
        if name in table
    }
    return book.BaseRate(
        rate=Decimal(table["rate"]),
        variants=tuple(table.get("variants", ())),
        sex=table.get("sex", ""),
        age_from=table.get("age_from"),
        age_to=table.get("age_to"),
        clause=_name(table, "clause"),
        derivation=book.Derivation(**inputs) if inputs else None,
        assumed_sex=table.get("assumed_sex", ""),
        assumed_age=table.get("assumed_age"),
    )


def _factor(table: Table) -> book.Factor:
    options = map(_option, table.get("options", ()))
    return book.Factor(
        code=table["code"],
        name=_name(table),
        kind=KINDS[table["kind"]].code,
        options={option.code: option for option in options},
        risks=frozenset(table.get("risks", ())),
        presence=book.Presence(table.get("presence", book.Presence.OPTIONAL)),
        many=table.get("many", False),
        bounds=_bounds(table, "bounds"),
        band_source=book.BandSource(table.get("band_source", book.BandSource.INPUT)),
        inputs=tuple(map(_input, table.get("inputs", ()))),
        formula_places=table.get("formula_places", 2),
        clause=_name(table, "clause"),
        table=table.get("table", ""),
        no_row=book.NoRow(table.get("no_row", book.NoRow.REFUSED)),
        pick=book.Pick(table.get("pick", book.Pick.HIGHEST)),
        factor_set=table.get("factor_set", ""),
        guidance=_name(table, "guidance"),
        client_name=_name(table, "client_name"),
        client_wording=_name(table, "client_wording"),
        input_name=_name(table, "input_name"),
        input_unit=_name(table, "input_unit"),
        questions=frozenset(table.get("questions", ())),
    )


def _input(table: Table) -> book.FormulaInput:
    weight, divisor = Decimal(table["weight"]), Decimal(table["divisor"])
    return book.FormulaInput(
        table["code"], _name(table), weight, divisor, *parse_ranges(table["allowed"])
    )


def _option(table: Table) -> book.Option:
    figures = [Decimal(table[f.name]) for f in fields(book.RateStatistics) if f.name in table]
    return book.Option(
        code=table.get("code", ""),
        ranges=parse_ranges(table["allowed"]),
        name=_name(table),
        band=load_band(table["band"]) if "band" in table else None,
        clause=_name(table, "clause"),
        statistics=book.RateStatistics(*figures) if figures else None,
        proposed_risks=frozenset(table.get("proposed_risks", ())),
        guidance=_name(table, "guidance"),
        client_wording=_name(table, "client_wording"),
        questions=frozenset(table.get("questions", ())),
    )


def _rule(table: Table) -> book.Rule:
    return book.Rule(
        subject=_ref(table["subject"]),
        kind=book.RuleKind(table["kind"]),
        targets=tuple(map(_ref, table["targets"])),
        clause=_name(table, "clause"),
        advisory=table.get("advisory", False),
    )


def _ref(text: str) -> book.Ref:
    """Parse `risk:A1`, `factor:level`, `factor:level/II`, `variant:abroad` or `age:0..17`.

    Answers are a question and a stored condition, as in `answer:walls=wood|mixed`.
    """
    kind, _, code = text.partition(":")
    match kind:
        case "answer":
            question, _, condition = code.partition("=")
            return book.Ref(answer=book.AnswerRef(question, load_condition(condition)))
        case "risk":
            return book.Ref(risk=code)
        case "variant":
            return book.Ref(variant=code)
        case "age":
            low, high = (Decimal(end) if end else None for end in code.split(".."))
            return book.Ref(ages=book.Band(low, high))
    factor, _, option = code.partition("/")
    return book.Ref(factor=factor, option=option)


def _name(table: Table, field: str = "name") -> Name:
    return Name(table.get(f"{field}_ru", ""), table.get(f"{field}_en", ""))


def _bounds(table: Table, field: str) -> book.Range | None:
    return parse_ranges(table[field])[0] if field in table else None


def _decimal(table: Table, field: str) -> Decimal | None:
    return Decimal(table[field]) if field in table else None
