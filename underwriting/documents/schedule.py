"""The schedule of insured: the annex with every person's sums, rates and premiums."""

from io import BytesIO

from xlsxwriter import Workbook

from tariffs.display import show
from tariffs.rating import Rating
from underwriting.quotes.models import Quote


def schedule_xlsx(quote: Quote, rating: Rating) -> bytes:
    output = BytesIO()
    with Workbook(output, {"strings_to_formulas": False, "strings_to_urls": False}) as workbook:
        sheet = workbook.add_worksheet()
        for index, line in enumerate(rating.lines):
            name = rating.application.insured[line.insured].name
            sheet.write_row(index, 0, (name, show(line.risk), line.sum_insured, line.premium))
    return output.getvalue()
