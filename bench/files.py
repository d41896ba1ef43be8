"""The rows that time programs on capture files."""
import functools
import os
import statistics
import subprocess
import time
from typing import NamedTuple

import conformance
import traffic
from product import BUILD, BUSPROOF
from table import Row, at_least, at_most
from tshark import Tshark, as_ordinary_user

MIB = 1024
TCP_PORTS = {"mipick": 10001, "modbus": 502}
ROUNDS, TURN_SECONDS, MOST_ROW_SECONDS = 7, 1, 100


class Job(NamedTuple):
    command: list
    options: dict = {}


class Cost(NamedTuple):
    seconds: float
    kib: int


class Bench:
    """Makes each capture once, however many rows need it, and times jobs on it."""

    def __init__(self, folder, packets):
        self.folder, self.packets = folder, packets
        self.wireshark = None

    def close(self):
        if self.wireshark:
            self.wireshark.close()

    def capture(self, name, times=1):
        return self.make(name, times)

    @functools.cache
    def make(self, name, times):
        path = self.folder / f"{name}-{times}.pcap"
        cycle, count = list(getattr(traffic, name)()), round(self.packets * times)
        if name in TCP_PORTS:
            traffic.write_tcp(path, cycle, count, TCP_PORTS[name])
        else:
            log = path.with_suffix(".log")
            traffic.write_log(log, cycle, count, is_can=name == "devicenet")
            subprocess.run([BUSPROOF, "decode", "-p", name, "--severity", "error", "-w", path, log],
                           check=True, stdout=subprocess.DEVNULL)
            log.unlink()
        path.chmod(0o644)
        os.sync()  # or the kernel writes it out during the measurement
        if name != "modbus":
            verdict = subprocess.run([BUSPROOF, "check", path], capture_output=True, text=True)
            assert verdict.returncode == 0 and "could not be decoded" not in verdict.stdout, (
                f"the {name} capture is not sound:\n{verdict.stdout[-2000:]}")
        return path

    def once(self, job):
        report = self.folder / f"memory-{job.options.get('user')}"
        start = time.perf_counter()
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", report, *job.command], check=True,
                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **job.options)
        return Cost(time.perf_counter() - start, int(report.read_text()))

    def turn(self, job):
        runs = []
        while sum(run.seconds for run in runs) < TURN_SECONDS:
            runs.append(self.once(job))
        return runs

    def costs(self, *jobs):
        """The medians. The jobs take turns, since a shared machine's speed drifts."""
        runs, start = [[] for _ in jobs], time.perf_counter()
        for _ in range(ROUNDS):
            for job, own in zip(jobs, runs):
                own += self.turn(job)
            if time.perf_counter() - start > MOST_ROW_SECONDS:
                break
        return [Cost(statistics.median(run.seconds for run in own), max(run.kib for run in own))
                for own in runs]

    def ours(self, name, *words, times=1):
        return Job([BUSPROOF, *words, self.capture(name, times)])

    def tshark(self, name, *words):
        self.wireshark = self.wireshark or Tshark()
        path = self.capture(name)
        start = self.wireshark.run("-n", "-r", path, "-c", 200, "-Y", name)
        assert start.stdout.count("\n") > 190, f"tshark does not dissect the {name} capture"
        return Job(["tshark", "-n", "-r", path, *words],
                   {"env": self.wireshark.environment, **as_ordinary_user()})

    def faster(self, title, ours, rival, theirs, target):
        ours, theirs = (cost.seconds for cost in self.costs(ours, theirs))
        return Row(title, f"{ours:.3f} s", f"{rival}: {theirs:.3f} s",
                   *at_least(theirs / ours, target, "× as fast"))

    def slower(self, title, ours, rival, theirs, target):
        ours, theirs = (cost.seconds for cost in self.costs(ours, theirs))
        return Row(title, f"{ours:.3f} s", f"{rival}: {theirs:.3f} s",
                   *at_most(ours / theirs, target, "× the time"))


def check(bench):
    yield bench.slower("`check`, mipick", bench.ours("mipick", "check"), "bare libpcap loop",
                       Job([BUILD / "bare-loop", bench.capture("mipick")]), 4)


def text(bench):
    yield bench.faster("`decode`, mipick", bench.ours("mipick", "decode"), "`tcpdump -n`",
                       Job(["tcpdump", "-n", "-r", bench.capture("mipick")]), 5)


def tshark(bench):
    yield bench.faster("`decode`, mipick", bench.ours("mipick", "decode"),
                       "tshark with the plugin", bench.tshark("mipick"), 20)


def json(bench):
    yield bench.faster("`decode --format json`, mipick",
                       bench.ours("mipick", "decode", "--format", "json"), "`tshark -T ek`",
                       bench.tshark("mipick", "-T", "ek"), 25)


def plugin(bench):
    yield bench.slower("tshark with the plugin, mipick", bench.tshark("mipick"),
                       "tshark on Modbus/TCP", bench.tshark("modbus"), 1.25)


def serial(bench):
    for name in ("profibus", "sikonetz"):
        yield bench.faster(f"`check`, {name}", bench.ours(name, "check"), "tshark with the plugin",
                           bench.tshark(name), 30)


def others(bench):
    for name in ("siebert", "devicenet"):
        seconds = bench.costs(bench.ours(name, "check"))[0].seconds
        yield Row(f"`check`, {name}", f"{seconds:.3f} s", "",
                  f"{seconds / bench.packets * 1e9:.0f} ns a frame")


def memory(bench):
    jobs = [("check",), ("stats",), ("decode",), ("decode", "--format", "json")]
    small, large = (max(bench.once(bench.ours("mipick", *job, times=times)).kib for job in jobs)
                    for times in (1, 10))
    yield Row("peak memory of `check`, `stats` and `decode`", f"{small / MIB:.1f} MiB",
              f"ten times the input: {large / MIB:.1f} MiB",
              *at_most(max(small, large) / MIB, 16, " MiB"))
    yield bench.slower("`check`, ten times the input", bench.ours("mipick", "check", times=10),
                       "the input", bench.ours("mipick", "check"), 12)
    os.unlink(bench.capture("mipick", 10))


def suites(bench):
    """One run after another, for every model and both roles."""
    runs = {(model, case.side) for case in conformance.cases() for model in case.models.split(",")}
    seconds = sum(bench.once(Job([BUSPROOF, "conform", model, "--role", role])).seconds
                  for model, role in runs)
    yield Row(f"all {len(conformance.cases()):,} cases, on every built-in model that has them",
              f"{seconds:.1f} s", "", *at_most(seconds, 10, " s"))
