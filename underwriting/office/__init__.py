"""The insurer's own office: its details, its roles, and logging in."""
