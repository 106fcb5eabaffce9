import io
import json

import pytest
from django.core.management import call_command


@pytest.fixture
def rate(filings):
    """A function that runs `rate` and returns its exit status and its lines of JSON."""

    def run(*arguments):
        output, status = io.StringIO(), 0
        try:
            call_command("rate", *map(str, arguments), stdout=output)
        except SystemExit as stop:
            status = stop.code
        return status, [json.loads(line) for line in output.getvalue().splitlines()]

    return run
