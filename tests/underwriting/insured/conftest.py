import io
import json

import pytest
from django.core.management import call_command


@pytest.fixture
def rate(filings):
    """Run the command. Returns its exit status and the JSON of each line that it printed."""

    def run(*arguments):
        output, status = io.StringIO(), 0
        try:
            call_command("rate", *map(str, arguments), stdout=output)
        except SystemExit as stop:
            status = stop.code
        return status, [json.loads(line) for line in output.getvalue().splitlines()]

    return run
