"""Quotes and their workflow, from draft to policy."""
