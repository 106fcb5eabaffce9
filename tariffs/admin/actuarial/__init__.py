"""The actuary's pages: deriving a rate, the audit, adopting rates, the currency corridor."""
