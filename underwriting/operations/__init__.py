"""Running an installation: serving, guarding, backing up and verifying it."""
