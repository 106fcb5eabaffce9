"""Fifty underwriters at once, against `serve` with its defaults on loopback.

    python -m benchmarks.load                          SQLite
    scripts/with-postgres python -m benchmarks.load    PostgreSQL

Each logs in and then, for every quote, opens the home page, starts a draft, changes it ten
times, issues it, downloads it and finds it in the register, pausing before each step. An unexpected
response is an error, and so is a gap in the numbers or a quote that does not verify.
`--pause 0` sends the requests in a burst, so the latencies mostly measure time in the queue.
"""

import argparse
import random
import re
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import requests

from tests.installations import Installation, new_database, session

UNDERWRITERS, EDITS, DEADLINE_SECONDS = 50, 10, 900
PASSWORD = "benchmark"
USERS = f"""
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group, User
from underwriting.office.roles import UNDERWRITERS
password = make_password({PASSWORD!r})
users = [User.objects.create(username=f"u{{n}}", password=password) for n in range({UNDERWRITERS})]
Group.objects.get(name=UNDERWRITERS).user_set.set(users)
"""
NUMBERS = (
    "from underwriting.quotes.models import Quote; print(*Quote.objects.values_list('number'))"
)
FORM = {
    "language": "ru",
    "start": "2027-01-01",
    "end": "2027-12-31",
    "variant": "accident",
    "currency": "RUB",
    "cover.A1": "on",
    "f.cover_time.-.on": "on",
    "f.cover_time.-.value": "0,8",
    "f.cover_time.-.reason": "Working hours only",
}


class Failure(Exception):
    pass


class Underwriter:
    def __init__(self, number, url, pause, times):
        self.name, self.url, self.pause, self.times = f"u{number}", url, pause, times
        self.client, self.chance = session(), random.Random(number)
        self.deadline = time.monotonic() + DEADLINE_SECONDS

    def step(self, name, path, expected, form=None):
        time.sleep(self.chance.uniform(0, 2 * self.pause))
        if time.monotonic() > self.deadline:
            raise Failure(f"{name}: out of time")
        headers = {"X-CSRFToken": self.client.cookies.get("csrftoken", "")}
        method, started = "GET" if form is None else "POST", time.perf_counter()
        answer = self.client.request(
            method, self.url + path, data=form, headers=headers, timeout=300
        )
        self.times[name].append(time.perf_counter() - started)
        if not answer.ok or expected.encode() not in answer.content:
            raise Failure(f"{name}: status {answer.status_code}, expected “{expected}”")
        return answer

    def quote(self, holder):
        self.step("home page", "/", "Log out")
        editor = self.step("new draft", "/products/combined-2018/quote/", "sum.A1", {})
        path = re.search(r"/quotes/\d+/", editor.url)[0]
        for edits in range(EDITS):
            millions = edits + 1
            form = FORM | {"policyholder": holder, "sum.A1": millions * 10**6, "edits": edits}
            # A million at 0.382 % × 0.8 is 3 056.
            self.step("save and reprice", f"{path}edit/", f"{3056 * millions:,}.00", form)
        self.step("issue", f"{path}do/issue/", "The quote is issued.", {"edits": EDITS})
        self.step("download", f"{path}documents/quote/", "%PDF")
        self.step("search", f"/quotes/?search={holder}", f'"{path}"')

    def work(self, quotes):
        """Log in and make the quotes. Return the error that ended the work, if any."""
        # Spread over the length of one quote, so that all fifty are not on the same step.
        time.sleep(self.chance.uniform(0, (EDITS + 5) * self.pause))
        try:
            self.step("login page", "/login/", "password")
            self.step("log in", "/login/", "Log out", {"username": self.name, "password": PASSWORD})
            for turn in range(quotes):
                self.quote(f"Sample {self.name}-{turn}")
        except (Failure, requests.RequestException) as error:
            return f"{self.name}: {error}"
        return None


def report(times, seconds):
    print(f"{'ms':18}{'count':>7}{'median':>8}{'95th':>8}{'worst':>8}")
    for name, taken in times.items():
        slow = statistics.quantiles(taken, n=20, method="inclusive")[-1] if taken[1:] else taken[0]
        figures = (statistics.median(taken), slow, max(taken))
        print(f"{name:18}{len(taken):7}" + "".join(f"{1000 * value:8.0f}" for value in figures))
    print(f"{sum(map(len, times.values()))} steps in {seconds:.0f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quotes", type=int, default=2, choices=range(1, 6), help="per user")
    parser.add_argument("--pause", type=float, default=6, help="mean seconds before each step")
    options, times = parser.parse_args(), defaultdict(list)
    with tempfile.TemporaryDirectory() as folder, new_database() as database:
        site = Installation(folder, database)
        site.run("setup")
        site.python(USERS)
        with site.serve() as server, ThreadPoolExecutor(UNDERWRITERS) as threads:
            desk = [Underwriter(n, server.url, options.pause, times) for n in range(UNDERWRITERS)]
            started = time.perf_counter()
            errors = list(filter(None, threads.map(lambda one: one.work(options.quotes), desk)))
            seconds = time.perf_counter() - started
        numbers = sorted(map(int, re.findall(r"-(\d{6})'", site.python(NUMBERS))))
        if numbers != list(range(1, UNDERWRITERS * options.quotes + 1)):
            errors.append("The quotes are not numbered from 1 without gaps.")
        print("PostgreSQL" if database else "SQLite", site.run("verify").stdout.strip(), sep=". ")
    report(times, seconds)
    print(f"Errors: {len(errors)}", *errors, sep="\n")
    sys.exit(bool(errors))


if __name__ == "__main__":
    main()
