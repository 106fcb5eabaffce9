"""The production web server, and the supervisor that runs a job worker beside it."""

import gc
import logging
import signal
import socket
import subprocess
import time
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication

logger = logging.getLogger(__name__)

REQUEST_SECONDS = 300
STOP_SECONDS = 20
RESTART_SECONDS = 3
# Other commands import these on first use. The web processes share one copy.
PRINTING_LIBRARIES = ("weasyprint", "ziamath")


class WebServer(BaseApplication):
    """Gunicorn with one request at a time in each process, as pricing and PDFs are CPU-bound."""

    def __init__(self, address: str, processes: int) -> None:
        self.options = {
            "bind": address,
            "workers": processes,
            "preload_app": True,
            "timeout": REQUEST_SECONDS,
            "graceful_timeout": STOP_SECONDS,
            "control_socket_disable": True,
            "logconfig_dict": settings.LOGGING,
            # No query string and no referrer: they hold the names that people search for.
            "access_log_format": "%(h)s %(m)s %(U)s %(s)s %(B)s %(M)sms",
            "when_ready": _ready,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> object:
        # Import the views once, before the fork. Workers must not inherit a database connection.
        get_resolver().check()
        for library in PRINTING_LIBRARIES:
            import_module(library)
        connections.close_all()
        application = get_wsgi_application()
        # A long list allocates enough to make the collector walk every module on each request.
        gc.freeze()
        return application


def _ready(arbiter: Any) -> None:
    for listener in arbiter.LISTENERS:
        logger.info("Serving at %s (Ctrl-C stops it)", listener)
        # Browsers open connections in advance, and each would hold a process until it was used.
        if hasattr(socket, "TCP_DEFER_ACCEPT") and listener.family != socket.AF_UNIX:
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_DEFER_ACCEPT, REQUEST_SECONDS)


def supervise(web_command: list[str], worker_command: list[str]) -> int:
    """Run both until the web server ends, and return its status. A dead worker is replaced."""
    web, worker = subprocess.Popen(web_command), subprocess.Popen(worker_command)
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, lambda *_: web.terminate())
    started = time.monotonic()
    while not _ends(web, within=0.5):
        if worker.poll() is not None and time.monotonic() - started > RESTART_SECONDS:
            logger.warning("The worker ended with status %s; starting another.", worker.returncode)
            worker, started = subprocess.Popen(worker_command), time.monotonic()
    worker.terminate()
    if not _ends(worker, within=STOP_SECONDS):
        worker.kill()
        worker.wait()
    return web.returncode


def _ends(process: subprocess.Popen[bytes], within: float) -> bool:
    try:
        process.wait(within)
    except subprocess.TimeoutExpired:
        return False
    return True
