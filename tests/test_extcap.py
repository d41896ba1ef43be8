"""The program as Wireshark's extcap."""
import os
import re
import subprocess

import pytest

from product import BUSPROOF, PATIENCE, busproof, read_line
from wires import polls, read_bytes, until

PCAP_HEADER = 24


def capture_words(fifo, link):
    return ["--capture", "--extcap-interface", "busproof", "--fifo", fifo, "--link", link]


@pytest.fixture
def fifo(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    return tmp_path / "fifo"


@pytest.fixture
def with_extcap(tshark):
    if not (tshark.extcap / "busproof").exists():
        (tshark.extcap / "busproof").symlink_to(tshark.share(BUSPROOF))
    return tshark


def test_tshark_captures_a_pty_and_decodes_it(with_extcap, new_port):
    port = new_port()
    os.chmod(port.path, 0o666)
    with with_extcap.start("-i", "busproof", "-o", f"extcap.busproof.link:{port.path}",
                           "-o", "extcap.busproof.baud:187500", "-c", 20, "-l",
                           "-T", "fields", "-e", "profibus.da", bufsize=0,
                           stdout=subprocess.PIPE, stderr=subprocess.PIPE) as running:
        try:
            until(lambda: port.rate() == 187500 or running.poll() is not None)
            port.send(polls(10))
            heard = [read_line(running.stdout).strip() for _ in range(4)]
            said = running.communicate(timeout=PATIENCE)[1].decode()
        finally:
            running.kill()
    assert heard == ["3", "2", "4", "2"], said
    assert running.returncode == 0 and "rror" not in said
    until(lambda: port.rate() != 187500)


def test_it_ends_in_silence_when_wireshark_closes_the_pipe_on_a_silent_bus(new_port, fifo):
    port = new_port()
    with subprocess.Popen([BUSPROOF, *capture_words(fifo, port.path)],
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as running:
        with open(fifo, "rb", buffering=0) as pipe:
            assert read_bytes(pipe, PCAP_HEADER)[20] == 252
        assert running.communicate(timeout=PATIENCE) == (b"", b"")
    assert running.returncode == 0


def test_a_failure_closes_the_pipe_and_is_the_only_thing_said(fifo, tmp_path):
    with subprocess.Popen([BUSPROOF, *capture_words(fifo, tmp_path / "missing")],
                          stderr=subprocess.PIPE, text=True) as running:
        assert fifo.read_bytes() == b""
        said = running.communicate(timeout=PATIENCE)[1]
    assert running.returncode == 3 and said.count("\n") == 1 and "no such port" in said


@pytest.mark.parametrize("settings, reason", [
    ([], "name the link"),
    (["-o", "extcap.busproof.link:./missing"], "no such port"),
])
def test_tshark_shows_why_a_capture_cannot_start(with_extcap, settings, reason):
    with with_extcap.start("-i", "busproof", *settings, stderr=subprocess.PIPE) as running:
        try:
            assert reason in running.communicate(timeout=PATIENCE)[1].decode()
        finally:
            running.kill()


def test_each_port_is_listed_for_serial_buses_and_for_slcan():
    listed = busproof("--extcap-interfaces", "--extcap-version=4.0").stdout
    *ports, other = re.findall(r"^interface \{value=(.*?)\}", listed, re.MULTILINE)
    assert listed.startswith("extcap {version=") and other == "busproof"
    assert [each.replace("busproof-", "busproof-slcan-") for each in ports[::2]] == ports[1::2]


@pytest.mark.parametrize("interface, has, lacks", [
    ("busproof-ttyUSB0", ["--baud", "--parity", "value=profibus"], ["--link", "value=devicenet"]),
    ("busproof-slcan-ttyACM0", ["--baud", "--protocol"], ["--parity", "value=profibus"]),
    ("busproof", ["--link", "--baud", "value=profibus"], ["value=mipick}"]),
])
def test_the_dialog_fits_the_interface(interface, has, lacks):
    dialog = busproof("--extcap-config", "--extcap-interface", interface).stdout
    assert [word for word in has + lacks if word in dialog] == has
