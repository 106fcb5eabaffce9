"""The underwriter's pages. The operations that they call are in `services`."""
