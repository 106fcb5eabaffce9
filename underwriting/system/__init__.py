"""The machine underneath: environment variables, the data folder, files and the database."""
