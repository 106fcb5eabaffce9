"""Lists of insured persons: reading a client's spreadsheet and importing it into a quote."""
