"""Inputs made to be costly. Work is counted in instructions by valgrind, so load does not matter.

Each maker takes a number of bytes; those of networks make a packet for every ten.
"""
import re
import struct
import subprocess

import pytest

from builders import files
from product import BUSPROOF, PATIENCE

MEGABYTE = 1 << 20
MOST_MEMORY = 100 * MEGABYTE


def repeated(pattern, start=b""):
    return lambda size: start + pattern * (size // len(pattern))


def endless_fragments(size):
    """An allocation, a first fragment, and then middle ones, explicit and I/O in turn."""
    lines = ["406#3E4B0301033E", "403#3ECB00", "404#BE000E01010101", "405#0001020304050607"]
    for count in range(1, size // 64):
        lines += [f"404#BE{0x40 | count % 64:02X}010203040506",
                  f"405#{0x40 | count % 64:02X}01020304050607"]
    return "".join(f"({n / 1000:.6f}) can0 {line}\n" for n, line in enumerate(lines)).encode()


def segment(client, sequence, data):
    ip = struct.pack(">BBHIBBHII", 0x45, 0, 40 + len(data), 0, 64, 6, 0, 0x0A000000 + client,
                     0xC0000202)
    tcp = struct.pack(">HHIIBBHI", 49152, 10001, sequence, 1, 0x50, 0x18, 8192, 0)
    return bytes(12) + b"\x08\x00" + ip + tcp + data


def network(segments):
    return files.pcap(files.ETHERNET, [(n / 1e4, each) for n, each in enumerate(segments)])


def flows(size):
    return network(segment(n, 1, bytes.fromhex("04 01 03 04")) for n in range(size // 10))


def segments_last_first(size):
    order = [1, *range(size // 10 * 2, 2, -2)]
    return network(segment(1, sequence, b"\x04") for sequence in order)


RAW = ("--input", "raw", "-p")
CASES = {
    "68h": (repeated(b"\x68"), (*RAW, "profibus")),
    "long headers": (repeated(bytes.fromhex("68 F9 F9 68")), (*RAW, "profibus")),
    "68h, undetected": (repeated(b"\x68"), ("--input", "raw")),
    "zeros": (repeated(b"\0"), (*RAW, "sikonetz")),
    "longest lengths": (repeated(b"\x14"), (*RAW, "mipick")),
    "no ending": (repeated(b"$F1a"), (*RAW, "siebert")),
    "one line of hex": (repeated(b"68 "), ("--input", "log")),
    "endless fragments": (endless_fragments, ("-p", "devicenet")),
    "flows": (flows, ("-p", "mipick")),
    "segments last first": (segments_last_first, ("-p", "mipick")),
}


def measure(tool, case, size, folder):
    """What the tool says about `stats`, which decodes all and keeps the most."""
    make, flags = CASES[case]
    (folder / "input").write_bytes(make(size))
    done = subprocess.run([*tool, BUSPROOF, "stats", *flags, "input"], cwd=folder, text=True,
                          capture_output=True, timeout=PATIENCE)
    (folder / "input").unlink()
    assert done.returncode == 0 or "limit" in done.stderr, done.stderr
    return done.stderr


def instructions(case, size, folder):
    said = measure(["valgrind", "--tool=cachegrind", "--cache-sim=no"], case, size, folder)
    return int(re.search(r"I +refs: +([\d,]+)", said)[1].replace(",", ""))


@pytest.mark.parametrize("case", CASES)
def test_four_times_the_input_is_at_most_five_times_the_work(case, tmp_path):
    small, large = (instructions(case, MEGABYTE // part, tmp_path) for part in (16, 4))
    assert large <= 5 * small


@pytest.mark.parametrize("case", CASES)
def test_a_megabyte_or_a_hundred_thousand_packets_fit_in_100_mib(case, tmp_path):
    kibibytes = measure(["/usr/bin/time", "-f", "%M"], case, MEGABYTE, tmp_path).split()[-1]
    assert int(kibibytes) * 1024 <= MOST_MEMORY
