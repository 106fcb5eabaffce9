"""Read a client's list of insured persons from a sheet. Nothing here uses the database."""
