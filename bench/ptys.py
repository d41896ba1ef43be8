"""The rows that run the program on a pty in real time."""
import os
import pathlib
import re
import select
import struct
import subprocess
import time
import tty

import traffic
from product import Running
from table import Row
from wires import Port, read_bytes, until

BYTES_A_SECOND = 12_000_000 // 11
EXCHANGES = 5000

# The longest that a DP master waits for a reply by default (Tsl), in bit times.
SLOT_BITS = {9600: 100, 19200: 100, 45450: 640, 93750: 100, 187500: 100, 500000: 200,
             1500000: 300, 3000000: 400, 6000000: 600, 12000000: 1000}


def resident_kib(process):
    status = pathlib.Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1])


def stored_bytes(path):
    """The data of a capture's records, by the layout in docs/formats.md."""
    capture, at = path.read_bytes(), 24
    while at < len(capture):
        size = struct.unpack_from("<I", capture, at + 8)[0]
        header = struct.unpack_from(">H", capture, at + 34)[0]
        yield capture[at + 32 + header:at + 16 + size]
        at += 16 + size


def pour(port, cycle, seconds, process):
    """Sends whole cycles at the line's rate. Returns their number, the longest that the reader
    held up the line, and its memory after a tenth of the time and at the end."""
    start, cycles, lag, early = time.monotonic(), 0, 0, None
    while cycles * len(cycle) < seconds * BYTES_A_SECOND:
        for at in range(0, len(cycle), 1024):
            due = start + (cycles * len(cycle) + at) / BYTES_A_SECOND
            time.sleep(max(0, due - time.monotonic()))
            port.send(cycle[at:at + 1024])
            lag = max(lag, time.monotonic() - due)
        cycles += 1
        if early is None and time.monotonic() - start >= seconds / 10:
            early = resident_kib(process)
    return cycles, lag, early, resident_kib(process)


def saturation(bench, seconds):
    cycle = b"".join(data for _, data in traffic.profibus())
    port, path = Port(), bench.folder / "saturated.pcap"
    sniffer = Running("sniff", "-p", "profibus", "--baud", 12_000_000, "-w", path, port.path,
                      stdout=subprocess.DEVNULL)
    try:
        cycles, lag, early, late = pour(port, cycle, seconds, sniffer.process)
        until(lambda: port_is_drained(port))
    finally:
        sniffer.stop()
        port.unplug()
    stored = b"".join(stored_bytes(path))
    path.unlink()
    is_whole = stored == cycle * cycles
    yield Row(f"`sniff -w`, PROFIBUS at 12 Mbit/s for {seconds:g} s",
              f"{len(stored):,} bytes stored", f"{cycles * len(cycle):,} bytes sent",
              f"{'identical' if is_whole else 'different'}; at most {lag * 1000:.0f} ms behind; "
              f"memory {early / 1024:.1f} to {late / 1024:.1f} MiB", "no loss, flat memory",
              is_whole and lag < 1 and late - early < 512)


def port_is_drained(port):
    return not select.select([port.slave], [], [], 0.2)[0]


def exchange(descriptor, request):
    """The seconds from a request to its reply's first byte."""
    start = time.perf_counter()
    os.write(descriptor, request)
    first = read_bytes(descriptor, 1)[0]
    elapsed = time.perf_counter() - start
    rest = {0xE5: 0, 0x10: 5, 0xA2: 13}.get(first)
    read_bytes(descriptor, read_bytes(descriptor, 1)[0] + 4 if rest is None else rest)
    return elapsed


def reply(bench):
    path = bench.folder / "slave"
    simulator = Running("sim", "mipick-dp", f"pty:{path}", "-o", "address=8", "--baud", 12_000_000,
                        "--quiet")
    descriptor = os.open(path, os.O_RDWR | os.O_NOCTTY)
    try:
        tty.setraw(descriptor)
        requests, dialogue = traffic.profibus_start_up(8, 0x05D0, "3F")
        for request in requests:
            exchange(descriptor, request)
        times = []
        for _ in range(EXCHANGES):
            time.sleep(0.0005)
            times.append(exchange(descriptor, dialogue.request(None, bytes(16))))
            dialogue.toggle()
    finally:
        os.close(descriptor)
        said = simulator.stop()[1]
    assert "error" not in said, said
    times.sort()
    median, p99 = times[len(times) // 2], times[len(times) * 99 // 100]
    rates = [rate for rate, bits in SLOT_BITS.items() if bits / rate > p99]
    yield Row("`sim mipick-dp`, reply on a pty",
              f"median {median * 1e6:.0f} µs, 99th percentile {p99 * 1e6:.0f} µs",
              f"longest {times[-1] * 1e6:.0f} µs",
              f"99% within the usual slot time up to {max(rates):,} bit/s "
              f"({SLOT_BITS[max(rates)]} bit times)" if rates else "beyond every usual slot time")
