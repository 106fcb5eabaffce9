"""Limits on an uploaded table. Each is well above what a list of 200,000 persons needs.

The sandbox process imports this module, so it must not import Django.
"""

MEGABYTE = 2**20

MAX_FILE_BYTES = 50 * MEGABYTE
MAX_ROWS = 250_000
MAX_COLUMNS = 500
# Rows times columns, over all the sheets of a file.
MAX_CELLS = 8_000_000

# A workbook is a zip archive, so a few kilobytes can unpack to gigabytes.
MAX_UNPACKED_BYTES = 400 * MEGABYTE
MAX_MEMORY_BYTES = 1024 * MEGABYTE
MAX_SECONDS = 60


def fits(rows: int, columns: int) -> bool:
    return rows <= MAX_ROWS and columns <= MAX_COLUMNS and rows * columns <= MAX_CELLS
