"""The quote page's form.

A draft is stored as the public JSON, and the page posts `FormData`. Each part of the form has a
module that converts between the two, and `QuoteForm` combines the parts. Nothing here validates a
value: the engine does, and the `problems` module matches its messages to the inputs.
"""
