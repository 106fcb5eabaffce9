"""One file that carries an installation: to a safe place, a later release or another database."""
