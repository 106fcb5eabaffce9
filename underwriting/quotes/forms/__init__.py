"""The quote page's form.

A draft is stored as the public JSON and typed as `Entries`. Each part of the form has a module
that turns one into the other, both ways; `Sheet` puts the parts together. Nothing here judges a
value: the engine does, and `remarks` carries what it says back to the inputs.
"""
