"""The actuarial method. This package does not use Django, the clock or files."""
