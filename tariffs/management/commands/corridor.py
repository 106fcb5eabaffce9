import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from tariffs.actuarial.corridor import corridor, series_warnings, statistics
from tariffs.actuarial.digits import to_significant
from tariffs.formats.display import show
from tariffs.formats.numbers import Unreadable
from tariffs.series import read_series, steps

JSON_DIGITS = 12


class Command(BaseCommand):
    help = "Calculate the currency corridor from a series of daily rates."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="CSV, xlsx or the Bank of Russia's XML_dynamic")
        parser.add_argument(
            "--json", action="store_true", dest="as_json", help="print {mean, variance, min, max}"
        )

    def handle(self, *args: Any, file: Path, as_json: bool, **options: Any) -> None:
        try:
            with file.open("rb") as opened:
                series = read_series(opened)
        except OSError as error:
            values = {"file": file, "reason": error.strerror}
            raise CommandError(_("Cannot read %(file)s: %(reason)s.") % values) from None
        except Unreadable as error:
            raise CommandError(error) from None
        for warning in series_warnings(series):
            self.stderr.write(show(warning), self.style.WARNING)
        if as_json:
            found = statistics(series)
            low, high = corridor(found).coefficients
            figures = {
                "mean": to_significant(found.daily_mean, JSON_DIGITS),
                "variance": to_significant(found.daily_variance, JSON_DIGITS),
                "min": low,
                "max": high,
            }
            self.stdout.write(json.dumps({key: f"{value:f}" for key, value in figures.items()}))
        else:
            rows = steps(series)
            width = max(len(label) for label, _value in rows)
            for label, value in rows:
                self.stdout.write(f"{label:{width}}  {value}")
