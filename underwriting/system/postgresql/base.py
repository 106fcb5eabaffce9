"""Connections that distinguish a slow statement from a server that has stopped.

No setting of PostgreSQL does this. A paused server cannot enforce `statement_timeout`, and its
kernel still acknowledges TCP packets. So while a statement is unanswered, the client opens a
second connection from time to time, and gives up only if that one times out as well.
"""

from math import inf
from time import monotonic
from types import SimpleNamespace
from typing import Any, Self, TypeVar

import psycopg
from django.db.backends.postgresql import base
from psycopg.abc import PQGen
from psycopg.conninfo import timeout_from_conninfo
from psycopg.errors import ConnectionTimeout

from underwriting.system.postgresql import answer_limit, answer_within

FIRST_PROBE_SECONDS = 2
MAX_PROBE_INTERVAL_SECONDS = 30
# After a time-out, the requests that queued up behind it are refused without each waiting in turn.
FAIL_FAST_SECONDS = 1

Result = TypeVar("Result")


class WatchedConnection(psycopg.Connection[Any]):
    parameters: dict[str, Any]
    timed_out_at = -inf

    @classmethod
    def open(cls, **parameters: Any) -> Self:
        started = monotonic()
        if started - cls.timed_out_at < FAIL_FAST_SECONDS:
            raise ConnectionTimeout("the server did not answer a moment ago")
        try:
            connection = cls.connect(**parameters)
        except psycopg.OperationalError:
            # Check the elapsed time: for a host with several addresses, only the last error is
            # raised, and it may not be the time-out.
            if monotonic() - started >= timeout_from_conninfo(parameters):
                cls.timed_out_at = monotonic()
            raise
        connection.parameters = parameters
        return connection

    def wait(self, gen: PQGen[Result], *args: Any, **kwargs: Any) -> Result:
        try:
            return super().wait(self._watch(gen), *args, **kwargs)
        except ConnectionTimeout:
            self.pgconn.finish()
            raise

    def _watch(self, exchange: PQGen[Result]) -> PQGen[Result]:
        """Relay the exchange. psycopg resumes it ten times a second even if nothing arrives."""
        heard, probe_at, stopped = monotonic(), float(FIRST_PROBE_SECONDS), False
        try:
            awaited = next(exchange)
            while True:
                ready = yield awaited
                silence = monotonic() - heard
                if ready:
                    heard, probe_at, stopped = monotonic(), FIRST_PROBE_SECONDS, False
                elif stopped or silence >= answer_limit.get():
                    raise ConnectionTimeout(f"the server has not answered for {silence:.0f} s")
                elif silence >= probe_at:
                    # Raised on the next turn, since the answer may arrive during the probe.
                    stopped = not self._server_answers()
                    probe_at = silence + min(silence, MAX_PROBE_INTERVAL_SECONDS)
                awaited = exchange.send(ready)
        except StopIteration as finished:
            result: Result = finished.value
            return result

    def _server_answers(self) -> bool:
        """Try a new connection. An error such as "too many connections" counts as an answer."""
        server = {"host": self.info.host, "hostaddr": self.info.hostaddr, "port": self.info.port}
        try:
            self.open(**self.parameters | server).close()
        except psycopg.OperationalError as error:
            return not isinstance(error, ConnectionTimeout)
        return True


class DatabaseWrapper(base.DatabaseWrapper):
    # Django has no setting for the connection class: it calls `Database.connect`.
    Database: Any = SimpleNamespace(**vars(psycopg) | {"connect": WatchedConnection.open})

    def is_usable(self) -> bool:
        with answer_within(FIRST_PROBE_SECONDS):
            return super().is_usable()
