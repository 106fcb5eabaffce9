"""The operations on quotes. Pages, the API and commands all call these."""
