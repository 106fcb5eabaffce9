"""Lists of insured persons, as clients send them."""
