"""A quote's documents, rendered to bytes in the active language.

A document takes a `QuoteRecord` and a rating. It reads no quote from the database and computes no
premium. `underwriting.quotes.services.documents` makes the record from a stored quote.

To add a PDF, subclass `base.QuoteDocument`, name a template that extends `documents/base.html`, and
put whatever the template has to compute in the subclass's properties.
"""
