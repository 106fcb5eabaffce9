from django.dispatch import Signal

# The worker sends this between jobs, every few seconds, for other apps to do their periodic work.
tidying = Signal()
