"""Work too long for a request, run by the worker."""
