"""The mipick manual's examples, from a plain socket to `sim`, captured by tcpdump and decoded."""
import select
import shutil
import socket
import subprocess

import pytest

from product import PATIENCE, decode, read_line

SHOW_12, CONFIRMED, PRESSED = map(bytes.fromhex, ["04 05 33 31 32 00 00", "04 01 33",
                                                  "04 03 00 01 0C"])
MEANINGS = [("command", 4, 0x33, 12), ("confirmation", 4, 0x33, None), ("event", 4, 0, 12)]


@pytest.fixture
def tcpdump():
    """Starts capturing one loopback port to a pipe."""
    running = []

    def start_one(port):
        assert shutil.which("tcpdump"), "tcpdump is not installed"
        running.append(subprocess.Popen(
            ["tcpdump", "-i", "lo", "-U", "--immediate-mode", "-w", "-",
             f"host 127.0.0.1 and tcp port {port}"],
            bufsize=0, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        said = ""
        while "listening on" not in said:
            line = read_line(running[-1].stderr)
            if not line:
                pytest.skip(f"tcpdump may not capture here: {said.strip()}")
            said += line
        return running[-1].stdout

    yield start_one
    for each in running:
        each.kill()
        each.communicate()


def read_through(pipe, ending):
    """Until the packet with `ending` has come whole; tcpdump writes each in one piece."""
    data = b""
    while ending not in data:
        assert select.select([pipe], [], [], PATIENCE)[0], "tcpdump did not see the last message"
        more = pipe.read(65536)
        assert more, "tcpdump has ended"
        data += more
    return data


def test_the_manuals_examples_decode_to_its_meanings(start, tcpdump, tshark, tmp_path):
    sim = start("sim", "mipick-tcp", "listen:0", "-o", "displays=4:r324", "-o",
                "automatic-members=off")
    packets = tcpdump(sim.port)
    with socket.create_connection(("127.0.0.1", sim.port), PATIENCE) as plc:
        answers = plc.makefile("rb")
        plc.sendall(SHOW_12)
        assert answers.read(3) == CONFIRMED
        sim.process.stdin.write(b"press 4 confirm\n")
        assert answers.read(5) == PRESSED
        capture = tmp_path / "loopback.pcap"
        capture.write_bytes(read_through(packets, PRESSED))

    names = ["mipick.kind", "mipick.address", "mipick.command", "mipick.value"]
    ours = decode(capture)
    assert [tuple(map(message.get, names)) for message in ours] == MEANINGS
    assert [message["findings"] for message in ours] == [[], [], []]
    assert [[message.get(name) for name in names] for message in tshark.messages(capture)] == [
        [None if value is None else [str(value)] for value in meaning] for meaning in MEANINGS]
