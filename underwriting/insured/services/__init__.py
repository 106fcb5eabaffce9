"""The operations on a list of insured that the views, the tasks and the `rate` command call."""
