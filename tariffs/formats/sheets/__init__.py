"""Reading and writing spreadsheets: xlsx, xls, ods and CSV."""
