"""Quotes and their life, from draft to policy."""
