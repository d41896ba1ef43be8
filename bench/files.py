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


class Cost(NamedTuple):
    seconds: float
    kib: int


class Bench:
    """Makes each capture and runs each command once, however many rows need it."""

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

    def once(self, command, options):
        report = self.folder / f"memory-{options.get('user')}"
        start = time.perf_counter()
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", report, *command], check=True,
                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
        return Cost(time.perf_counter() - start, int(report.read_text()))

    def cost(self, command, **options):
        """The median of at least three runs and three seconds, or one run of over a minute."""
        runs = []
        while (spent := sum(run.seconds for run in runs)) < 3 or (len(runs) < 3 and spent < 60):
            runs.append(self.once(command, options))
        return Cost(statistics.median(run.seconds for run in runs), max(run.kib for run in runs))

    def ours(self, name, *words, times=1):
        return self.ours_once(name, words, times)

    @functools.cache
    def ours_once(self, name, words, times):
        return self.cost([BUSPROOF, *words, self.capture(name, times)])

    @functools.cache
    def tshark(self, name, *words, times=1):
        self.wireshark = self.wireshark or Tshark()
        path = self.capture(name, times)
        start = self.wireshark.run("-n", "-r", path, "-c", 200, "-Y", name)
        assert start.stdout.count("\n") > 190, f"tshark does not dissect the {name} capture"
        return self.cost(["tshark", "-n", "-r", path, *words], env=self.wireshark.environment,
                         **as_ordinary_user())


def faster(job, ours, rival, theirs, target):
    return Row(job, f"{ours.seconds:.3f} s", f"{rival}: {theirs.seconds:.3f} s",
               *at_least(theirs.seconds / ours.seconds, target, "× as fast"))


def slower(job, ours, rival, theirs, target):
    return Row(job, f"{ours.seconds:.3f} s", f"{rival}: {theirs.seconds:.3f} s",
               *at_most(ours.seconds / theirs.seconds, target, "× the time"))


def check(bench):
    bare = bench.cost([BUILD / "bare-loop", bench.capture("mipick")])
    yield slower("`check`, mipick", bench.ours("mipick", "check"), "bare libpcap loop", bare, 4)


def text(bench):
    tcpdump = bench.cost(["tcpdump", "-n", "-r", bench.capture("mipick")])
    yield faster("`decode`, mipick", bench.ours("mipick", "decode"), "`tcpdump -n`", tcpdump, 5)


def tshark(bench):
    yield faster("`decode`, mipick", bench.ours("mipick", "decode"), "tshark with the plugin",
                 bench.tshark("mipick"), 20)


def json(bench):
    yield faster("`decode --format json`, mipick",
                 bench.ours("mipick", "decode", "--format", "json"), "`tshark -T ek`",
                 bench.tshark("mipick", "-T", "ek"), 25)


def plugin(bench):
    yield slower("tshark with the plugin, mipick", bench.tshark("mipick"), "tshark on Modbus/TCP",
                 bench.tshark("modbus"), 1.25)


def serial(bench):
    for name in ("profibus", "sikonetz"):
        yield faster(f"`check`, {name}", bench.ours(name, "check"), "tshark with the plugin",
                     bench.tshark(name), 30)


def others(bench):
    for name in ("siebert", "devicenet"):
        seconds = bench.ours(name, "check").seconds
        yield Row(f"`check`, {name}", f"{seconds:.3f} s", "",
                  f"{seconds / bench.packets * 1e9:.0f} ns a frame")


def memory(bench):
    jobs = [("check",), ("stats",), ("decode",), ("decode", "--format", "json")]
    small, large = (max(bench.ours("mipick", *job, times=times).kib for job in jobs)
                    for times in (1, 10))
    yield Row("peak memory of `check`, `stats` and `decode`", f"{small / MIB:.1f} MiB",
              f"ten times the input: {large / MIB:.1f} MiB",
              *at_most(max(small, large) / MIB, 16, " MiB"))
    yield slower("`check`, ten times the input", bench.ours("mipick", "check", times=10),
                 "the input", bench.ours("mipick", "check"), 12)
    os.unlink(bench.capture("mipick", 10))


def suites(bench):
    """One run after another, for every model and both roles."""
    runs = {(model, case.side) for case in conformance.cases() for model in case.models.split(",")}
    seconds = sum(bench.once([BUSPROOF, "conform", model, "--role", role], {}).seconds
                  for model, role in runs)
    yield Row(f"all {len(conformance.cases()):,} cases, on every built-in model that has them",
              f"{seconds:.1f} s", "", *at_most(seconds, 10, " s"))
