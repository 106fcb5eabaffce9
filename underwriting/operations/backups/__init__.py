"""Backups: one file that can be restored on this or a later release, and on either database."""
