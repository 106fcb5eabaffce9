"""A quote's PDFs and spreadsheets."""
