"""The underwriter's pages. They stay thin: the operations are in the modules above."""
