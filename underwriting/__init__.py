"""The site and the underwriter's side."""
