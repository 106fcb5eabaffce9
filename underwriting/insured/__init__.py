"""Lists of insured persons: reading a client's spreadsheet, and putting it on a quote."""
