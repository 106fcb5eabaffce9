"""Django's PostgreSQL backend, with time-outs for a server that has stopped answering."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

answer_limit = ContextVar("answer_limit", default=inf)


@contextmanager
def answer_within(seconds: float) -> Iterator[None]:
    """Limit how long a statement in the block waits for an answer, even if the server is up."""
    token = answer_limit.set(seconds)
    try:
        yield
    finally:
        answer_limit.reset(token)
