"""The actuarial method. Pure: no Django, no clock, no files."""
