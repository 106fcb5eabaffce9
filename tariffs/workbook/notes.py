"""The workbook's last sheet, which explains how to fill it in."""

from django.utils.translation import gettext_lazy as _

from tariffs.formats.sheets.writing import OutputColumn, OutputTable, Style, Styled

TITLE = _("Notes")

_NOTES = [
    (
        _("Order of work"),
        _(
            "Fill in the sheets from left to right, then import the file in the admin. You see"
            " every change before anything is written, and only a draft is ever changed."
        ),
    ),
    (
        _("Codes"),
        _(
            "Rows name each other by code: Latin letters, digits, “_” and “-”. Separate codes"
            " with commas. Changing a code removes one row and adds another."
        ),
    ),
    (
        _("Rows"),
        _(
            "A sheet is the whole table, in its order: a row that you delete is removed."
            " A sheet or a column that you delete is left as it is in the draft."
        ),
    ),
    (
        _("Figures"),
        _(
            "Write a decimal comma or a point, and separate thousands with a space. Rates and loads"
            " are in percent: 0.38 and 0.38%% are the same. q is a fraction: 0.0003 and 0.03%%"
            " are the same."
        ),
    ),
    (
        _("Printed digits"),
        _(
            "The audit depends on how many digits of q and Tb the filing prints, so type their"
            " trailing zeros. These columns are text, as are codes and ranges: keep them so, or"
            " Excel turns 001 into 1 and 1-3 into a date."
        ),
    ),
    (
        _("Kinds of factor"),
        _(
            "The underwriter picks a chosen value within its range. A band is an option picked by"
            " a number, such as the age. A currency corridor has an option for each currency code."
            " An addition is in percentage points. A formula has inputs in place of options."
        ),
    ),
    (
        _("A new table"),
        _(
            "Add a row on the sheet “Tables” with its code, name and keys. Add a sheet named by"
            " that code and paste the figures there. Then name the table on “Risks” or “Factors”."
        ),
    ),
    (
        _("A table's sheet"),
        _(
            "With two keys, the first goes down column A and the second across the first row."
            " Otherwise give each key a column, and the figures the last one. Format the sheet as"
            " text before you type in it."
        ),
    ),
    (
        _("Values of keys"),
        _(
            "Write an answer's name or code, several with semicolons, or “any”. Write numbers as"
            " 30 000, 1–10, “up to 70”, “over 70 to 150”, “under 3” or “8 or more”. “Up to” and"
            " “from” include their ends. Rows may not overlap."
        ),
    ),
    (
        _("Guidance and wording"),
        _(
            "Guidance is for the underwriter and the methodology. The offer mentions a factor only"
            " by its wording for the client, or that of the chosen option. In a wording, {number}"
            " stands for the number that picked a band. Alt+Enter starts a new line in a cell."
        ),
    ),
    (
        _("Empty cells"),
        _(
            "A rate is for a year; a factor is an optional chosen value with one option at a time;"
            " a band includes its ends; the scale is in months; a term beyond a year is refused."
        ),
    ),
    (
        _("Language"),
        _("Headers and words are read in Russian and English. A name in one language is enough."),
    ),
]


def notes_sheet() -> OutputTable:
    rows = [
        [Styled(str(topic), Style.HEADER), Styled(str(text) % {}, Style.WRAPPED)]
        for topic, text in _NOTES
    ]
    return OutputTable(
        str(TITLE), [OutputColumn("", 22), OutputColumn("", 110)], rows, [str(TITLE)]
    )
