"""A client's xlsx from upload to premium: `python -m benchmarks.upload`.

Chromium sends the file to a real server on SQLite. The clock starts when the file is chosen. It is
read when the list's page shows the premium, and again when, after "Import the list", the quote
page shows the same premium. Memory is sampled every 50 ms, on Linux: the largest single process
over all rounds, and what all processes together gain on a fresh server until the first premium.
"""

import random
import statistics
import sys
import threading
import time
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from pathlib import Path

import xlsxwriter

from tests.pages import demonstration

DRAFT = """
from django.contrib.auth.models import User
from underwriting.quotes.services.drafts import create_draft

risks = ["A1", "A2a", "A3a", "G1", "G2"]
application = {
    "product": "group-2018", "start": "2027-01-01", "end": "2027-12-31",
    "covers": [{"risk": risk, "sum_insured": "1000000"} for risk in risks],
}
print(create_draft(User.objects.get(username="underwriter"), application, []).pk)
"""
SIZES, ROUNDS = (10_000, 100_000), 3
HEADER = ["№ п/п", "Ф.И.О.", "Пол", "Дата рождения", "Должность", "Страховая сумма, руб."]


def write_list(path: Path, size: int) -> None:
    """Write a list as Excel would: shared strings, date cells, a title above and a total below."""
    pick = random.Random(size)
    with xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yyyy"}) as workbook:
        sheet = workbook.add_worksheet("Список")
        sheet.write(0, 0, "Список застрахованных лиц")
        sheet.write_row(2, 0, HEADER)
        for n in range(1, size + 1):
            name = "".join(pick.choices("абвгдеиклмнопрстуя", k=7)).title() + "ов Пример Тестович"
            born = date(1963, 1, 1) + timedelta(days=pick.randrange(16_000))
            job = pick.choice(["Инженер", "Водитель", "Кладовщик", "Бухгалтер"])
            amount = pick.randint(100, 3000) * 1000
            sheet.write_row(n + 2, 0, [n, name, pick.choice("МЖ"), born, job, amount])
        sheet.write(size + 3, 1, "Итого")


def resident(parent: str = "self") -> list[int]:
    """Return the resident megabytes of each descendant Python process, which omits the browser."""
    sizes = []
    with suppress(OSError):
        for children in Path(f"/proc/{parent}/task").glob("*/children"):
            for pid in children.read_text().split():
                with suppress(OSError, IndexError):
                    if Path(f"/proc/{pid}/exe").samefile(sys.executable):
                        status = Path(f"/proc/{pid}/status").read_text()
                        sizes += [int(status.split("VmRSS:")[1].split()[0]) // 1024, *resident(pid)]
    return sizes


@contextmanager
def watched():
    samples, over = [resident()], threading.Event()

    def watch() -> None:
        while not over.wait(0.05):
            samples.append(resident())

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield samples
    finally:
        over.set()
        thread.join()


def upload(desk, pk: str, file: Path, samples: list[list[int]]) -> tuple[float, float, int]:
    """Return the seconds to the premium and to the import, and the peak memory until the first."""
    desk.open(f"/quotes/{pk}/edit/")
    start = time.perf_counter()
    desk.page.set_input_files("[name=file]", file)
    desk.page.wait_for_selector(".review .premium", timeout=300_000)
    shown, premium = time.perf_counter() - start, desk.premium
    held = max(map(sum, samples))
    desk.page.click("[value=confirm]")
    desk.page.wait_for_selector("#premium .premium", timeout=300_000)
    imported = time.perf_counter() - start
    assert desk.premium == premium != "—", "both pages must show one premium"
    return shown, imported, held


def main() -> None:
    for size in SIZES:
        with demonstration() as (installation, log_in):
            desk, file = log_in("underwriter", locale="ru-RU"), installation.folder / "list.xlsx"
            write_list(file, size)
            drafts = [installation.python(DRAFT) for _round in range(ROUNDS)]
            with watched() as samples:
                rounds = [upload(desk, pk, file, samples) for pk in drafts]
            shown, imported, held = zip(*rounds, strict=True)
            print(
                f"{size:,} persons, {file.stat().st_size / 2**20:.1f} MB, median of {ROUNDS}:"
                f" premium in {statistics.median(shown):.1f} s,"
                f" on the quote page in {statistics.median(imported):.1f} s;"
                f" largest process {max(map(max, samples))} MB,"
                f" all processes {held[0] - sum(samples[0])} MB above idle"
            )
    print("Goals: 3 s for 10,000; for 100,000, at most 12 times that and under 500 MB.")


if __name__ == "__main__":
    main()
