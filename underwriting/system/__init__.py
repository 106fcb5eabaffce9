"""Low-level support: environment variables, the data folder, files and the database backend."""
