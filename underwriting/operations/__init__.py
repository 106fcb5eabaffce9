"""Running an installation: serving, protecting, backing up, verifying and anonymising it."""
