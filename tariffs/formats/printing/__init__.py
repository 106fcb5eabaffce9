"""Turning templates into PDF documents."""
