from django.dispatch import Signal

# Sent by the worker between jobs, for other apps to drop what they need keep no longer.
tidying = Signal()
