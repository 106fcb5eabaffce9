"""Reading and writing figures, dates, JSON, spreadsheets and PDF documents."""
