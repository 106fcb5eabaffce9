"""The pricing engine. Pure: no Django, no clock, no files."""
