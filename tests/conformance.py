"""What the built-in suites hold, and running them."""
import collections
import functools
import json

from product import busproof

Rule = collections.namedtuple("Rule", "id basis binds sentence source cases faults")
Case = collections.namedtuple("Case", "id rule side models title source")
Fault = collections.namedtuple("Fault", "name rule side models visibility title")
Variation = collections.namedtuple("Variation", "name side models title")


@functools.lru_cache(maxsize=None)
def listed(*what):
    return [line.split("\t") for line in busproof("list", *what).stdout.split("\n") if line]


def models():
    return {name: protocol for name, protocol, _ in listed("models")}


def rules():
    return [Rule(*row) for row in listed("rules")]


def cases():
    return [Case(*row) for row in listed("cases")]


def faults():
    return [Fault(*row) for row in listed("faults")]


def variations():
    return [Variation(*row) for row in listed("variations")]


def conform(*arguments, status=0, **options):
    """The JSON report of a run. Its problems are shown if the status is another."""
    done = busproof("conform", "--format", "json", *arguments, status=None, **options)
    assert done.stdout, done.stderr
    report = json.loads(done.stdout)
    assert status is None or done.returncode == status, (done.stderr, problems(report)[:5])
    return report


def problems(report):
    """(case, rule, expected, actual) of each check that did not hold."""
    return [(case["id"], check["rule"], check["expected"], check["actual"])
            for case in report["cases"] for check in case["checks"] if not check["held"]]


def outcomes(report):
    return {case["id"]: case["outcome"] for case in report["cases"]}
