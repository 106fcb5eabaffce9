"""The insurer's own office: its details, its roles and first set-up."""
