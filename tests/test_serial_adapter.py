"""What only a real port does, against fake_adapter.c. The flags are those of termios(3)."""
import os
import subprocess
import termios
from termios import CLOCAL, CREAD, CS8, INPCK, PARENB, PARMRK, PARODD

import pytest

from product import ROOT, busproof, decode, findings
from wires import polls, read_bytes, shown, told, wire_bytes

CMSPAR = 0o10000000000
BOTHER = 0o010000

# SIKONETZ: the position of station 7 is asked for, and is 515. FF 00 marks a ninth bit.
REQUEST = bytes.fromhex("87 16 F0 F8")
REPLY = bytes.fromhex("07 16 03 02 00 64 D8")
NINTH = bytes.fromhex("FF 00")


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("adapter") / "fake_adapter.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", path,
                    ROOT / "tests" / "fake_adapter.c"], check=True)
    return path


@pytest.fixture
def adapter(library, tmp_path):
    """The environment for a program that is to meet the fake adapter."""
    return {**os.environ, "LD_PRELOAD": str(library), "ADAPTER_LOG": str(tmp_path / "log")}


def log_of(adapter):
    with open(adapter["ADAPTER_LOG"]) as log:
        return log.read().splitlines()


def test_a_listener_sets_every_flag_lowers_rts_and_restores_all(start, new_port, adapter):
    port = new_port(raw=False)
    input_flags, _, control_flags, *_ = termios.tcgetattr(port.slave)
    sniffer = start("sniff", port.path, "-p", "profibus", "--baud", 187500, env=adapter)
    assert "187500 bit/s 8E1" in sniffer.ready
    sniffer.stop()
    assert log_of(adapter) == [
        f"set 187500 {INPCK | PARMRK} {CS8 | CREAD | CLOCAL | PARENB | BOTHER}",
        f"lower {termios.TIOCM_RTS}", "low-latency 1",
        "low-latency 0", f"set 38400 {input_flags} {control_flags}"]


def test_a_parity_error_damages_its_frame_and_ff_stays_one_byte(start, new_port, adapter, tmp_path):
    port = new_port()
    sniffer = start("sniff", port.path, "-p", "profibus", "--format", "json",
                    "-w", tmp_path / "bus.pcap", env=adapter)
    port.send(polls(1) + bytes.fromhex("10 08 FF 00 02 49 53 16") + polls(1)
              + bytes.fromhex("10 69 4D 49 FF FF 16") + polls(1))
    live = shown(sniffer, 48)
    sniffer.stop()
    assert [each["bytes"] for each in live if findings([each], "error")] == ["100802495316"]
    assert "10694d49ff16" in [each["bytes"] for each in live]
    assert decode(tmp_path / "bus.pcap") == live


def test_a_rate_that_the_adapter_rounds_is_refused(new_port, adapter):
    said = busproof("sniff", new_port().path, "-p", "profibus", "--baud", 12000000, status=3,
                    env={**adapter, "ADAPTER_FASTEST": "3000000"}).stderr
    assert "cannot run at 12000000 bit/s and chose 3000000" in said


def test_without_flags_a_real_port_is_searched_and_no_byte_heard_there_is_lost(start, new_port,
                                                                               adapter):
    port = new_port()
    sniffer = start("sniff", port.path, "--parity", "even", "--format", "json", env=adapter)
    assert "settings in turn" in sniffer.ready
    port.send(polls(20))
    assert "8E1; 0 bytes" in told(sniffer, "found")
    assert wire_bytes(shown(sniffer, 240)) == polls(20)


def test_the_ninth_bit_is_sent_by_mark_parity_on_the_address_alone(start, new_port, adapter):
    port = new_port()
    sim = start("sim", "ap03", port.path, "-o", "address=7", env=adapter)
    port.send(NINTH + REQUEST)
    reply = read_bytes(port.master, len(REPLY))
    sim.stop()
    space = CS8 | CREAD | CLOCAL | PARENB | CMSPAR | termios.B19200
    assert log_of(adapter)[2:11] == [
        f"drain-and-set 19200 {INPCK | PARMRK} {space | PARODD}", "send 07",
        f"drain-and-set 19200 {INPCK | PARMRK} {space}",
        *(f"send {each:02X}" for each in reply[1:])]


def test_without_mark_and_space_parity_it_listens_but_refuses_to_send(start, new_port, adapter):
    port, lacking = new_port(), {**adapter, "ADAPTER_LACKS_CMSPAR": "1"}
    assert "mark and space" in busproof("sim", "ap03", port.path, status=3, env=lacking).stderr
    sniffer = start("sniff", port.path, "-p", "sikonetz", "--format", "json", env=lacking)
    port.send(REQUEST + REPLY)
    messages = shown(sniffer, len(REQUEST + REPLY))
    assert messages[1]["sikonetz.value"] == 515 and findings(messages) == []
