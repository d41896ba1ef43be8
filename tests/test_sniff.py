"""`busproof sniff` on serial ports and device servers, with ptys and sockets in their place."""
import os
import pathlib
import select
import socket
import subprocess

import pytest

from product import BUSPROOF, PATIENCE, busproof, decode, findings
from wires import (connect, ended, polls, read_bytes, read_until, short_frame, shown, told, until,
                   wire_bytes)

JSON = ("--format", "json")
EVERY_BYTE = bytes(range(256))


def test_it_detects_the_protocol_and_its_capture_decodes_the_same(start, new_port, tmp_path):
    port = new_port()
    sniffer = start("sniff", port.path, *JSON, "-w", tmp_path / "bus.pcap")
    port.send(polls(30))
    live = shown(sniffer, len(polls(30)))
    assert "60 messages, 360 bytes, 0 errors" in sniffer.stop()[1]
    assert sniffer.process.returncode == 0
    assert [message["profibus.da"] for message in live[:4]] == [3, 2, 4, 2]
    assert decode(tmp_path / "bus.pcap") == live


def test_it_never_transmits_and_leaves_the_port_as_it_was(start, new_port):
    port = new_port(raw=False)
    before = port.settings()
    sniffer = start("sniff", port.path, "-p", "profibus", "--baud", 45450, *JSON)
    assert port.rate() == 45450
    process = pathlib.Path(f"/proc/{sniffer.process.pid}")
    modes = [int((process / "fdinfo" / each.name).read_text().split()[3], 8) & os.O_ACCMODE
             for each in (process / "fd").iterdir() if os.readlink(each) == port.path]
    assert modes == [os.O_RDONLY]
    port.send(EVERY_BYTE + polls(50))
    assert wire_bytes(shown(sniffer, 856)) == EVERY_BYTE + polls(50)
    sniffer.stop()
    assert port.settings() == before
    assert select.select([port.master], [], [], 0)[0] == []


def test_two_ports_give_the_two_directions(start, new_port):
    controller, device = new_port(), new_port()
    sniffer = start("sniff", controller.path, "--with", device.path, "-p", "mipick", *JSON)
    controller.send(bytes.fromhex("04 01 01"))
    assert shown(sniffer, 3)[0]["mipick.kind"] == "command"
    device.send(bytes.fromhex("04 01 01"))
    assert shown(sniffer, 3)[0]["mipick.kind"] == "confirmation"


def test_a_line_that_fits_nothing_is_shown_and_recorded_as_bursts(start, new_port, tmp_path):
    port = new_port()
    sniffer = start("sniff", port.path, *JSON, "-w", tmp_path / "bus.pcap")
    bursts = [bytes.fromhex("A7 3C 91 5E 77 C1 2B"), bytes.fromhex("9D 4E E3 B8 61")]
    for burst in bursts:
        port.send(burst)
        assert [(each["protocol"], each["bytes"]) for each in shown(sniffer, len(burst))] == [
            ("unframed", burst.hex())]
    sniffer.stop()
    assert wire_bytes(decode(tmp_path / "bus.pcap")) == b"".join(bursts)


def test_baud_auto_stays_at_the_rate_at_which_the_bus_makes_sense(start, new_port):
    port = new_port()
    sniffer = start("sniff", port.path, "--baud", "auto", "-p", "profibus", *JSON)

    def speak_and_look():
        port.send(polls(10) if port.rate() == 45450 else bytes.fromhex("F8 80 FE E0") * 200)
        return select.select([sniffer.process.stdout], [], [], 0)[0]

    until(speak_and_look)
    assert "45450 bit/s" in told(sniffer, "left out")
    assert port.rate() == 45450


def test_a_device_server_is_heard_and_called_again(start, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)
        sniffer = start("sniff", f"tcp:127.0.0.1:{server.getsockname()[1]}", *JSON)
        with server.accept()[0] as first:
            first.sendall(polls(30))
            assert {each["protocol"] for each in shown(sniffer, 360)} == {"profibus"}
        with server.accept()[0] as second:
            second.sendall(polls(1))
            assert len(findings(shown(sniffer, 12), "note")) == 1
            sniffer.stop()
            assert read_bytes(second, 1) == b""
    assert sniffer.process.returncode == 0


def test_it_takes_the_bytes_of_a_relay_that_calls_it(start):
    sniffer = start("sniff", "listen:0", "-p", "profibus", *JSON)
    with connect(sniffer.port) as relay:
        relay.sendall(polls(2))
    assert wire_bytes(shown(sniffer, 24)) == polls(2)


def test_an_slcan_adapter_is_opened_listen_only_and_nothing_else_is_sent(start, new_port):
    port = new_port()
    sniffer = start("sniff", f"slcan:{port.path}", "--baud", 250000, "-p", "devicenet", *JSON)
    assert read_until(port.master, b"L\r") == b"C\rC\rS5\rL\r"
    port.send(b"\r\r\r\rt41770001020304050A\r")  # station 2 checks that its MAC ID is free
    assert shown(sniffer, 1)[0]["dnet.mac"] == 2
    sniffer.stop()
    assert os.read(port.master, 100) == b"C\r"


def test_an_slcan_adapter_that_cannot_listen_only_is_not_waited_for(start, new_port, tmp_path):
    port = new_port(tmp_path / "adapter")
    sniffer = start("sniff", f"slcan:{tmp_path}/adapter")
    port.send(b"\r\r\r\a")
    status, said = ended(sniffer)
    assert status == 3 and "no listen-only mode" in said and "waiting" not in said


def test_a_can_capture_decodes_as_it_was_shown(start, new_port, tmp_path):
    port = new_port()
    sniffer = start("sniff", f"slcan:{port.path}@921600", *JSON, "-w", tmp_path / "can.pcap")
    port.send(b"t41770001020304050A\r" * 2 + b"t4166014B03010301\rt413301CB00\r")
    live = shown(sniffer, 31)
    port.unplug()
    assert ended(sniffer)[0] == 3
    assert decode(tmp_path / "can.pcap") == live and all("dnet.mac" in each for each in live)


def test_duration_ends_a_silent_run_with_an_empty_capture(new_port, tmp_path):
    done = busproof("sniff", new_port().path, "--duration", "50ms", "-w", tmp_path / "bus.pcap")
    assert done.stdout == "" and "0 messages" in done.stderr
    assert (tmp_path / "bus.pcap").stat().st_size == 24


def test_selection_narrows_what_is_shown_but_not_what_is_saved(start, new_port, tmp_path):
    port = new_port()
    sniffer = start("sniff", port.path, "-p", "profibus", "--station", 5, *JSON,
                    "-w", tmp_path / "bus.pcap")
    port.send(polls(3))
    assert wire_bytes(shown(sniffer, 12)) == short_frame(5, 2, 0x49) + short_frame(2, 5, 0)
    sniffer.stop()
    assert wire_bytes(decode(tmp_path / "bus.pcap")) == polls(3)


def test_top_draws_on_the_other_screen_until_q_and_then_prints_the_table(start, new_port):
    port, terminal = new_port(), new_port(raw=False)
    before = terminal.settings()
    sniffer = start("sniff", port.path, "-p", "profibus", "--top", stdin=terminal.slave,
                    stdout=terminal.slave, env={**os.environ, "TERM": "xterm"})
    port.send(polls(1, first=74))
    read_until(terminal.master, b"\x1b[?1049h")
    read_until(terminal.master, b" 77 ")
    terminal.send(b"q")
    read_until(terminal.master, b"\x1b[?1049l")
    read_until(terminal.master, b" 77 ")
    assert ended(sniffer)[0] == 0
    assert terminal.settings() == before


def test_a_busy_port_is_refused_and_not_disturbed(start, new_port):
    port = new_port()
    start("sniff", port.path, "--baud", 187500)
    assert "is busy; close the program" in busproof("sniff", port.path, status=3).stderr
    assert port.rate() == 187500


def test_a_missing_port_and_a_plain_file_are_explained(tmp_path):
    assert "plug the adapter in" in busproof("sniff", tmp_path / "ttyUSB9", status=3).stderr
    (tmp_path / "log").write_text("10 02")
    assert "'busproof decode' reads" in busproof("sniff", tmp_path / "log", status=3).stderr


def test_missing_permission_is_explained(new_port):
    port = new_port()
    os.chmod(port.path, 0)
    powerless = ["setpriv", "--bounding-set=-all"] if os.geteuid() == 0 else []
    done = subprocess.run([*powerless, BUSPROOF, "sniff", port.path, "--duration", "1"],
                          capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 3 and "permission denied; " in done.stderr


@pytest.mark.parametrize("flags, advice", [
    (["--baud", "fast"], "--baud fast"),
    (["--duration", "0"], "more than 0"),
    (["--keep", "3", "-w", "x"], "needs --rotate-size"),
    (["--rotate-size", "1M"], "needs -w"),
    (["--rotate-size", "1X", "-w", "x"], "such as 500k"),
    (["--trigger", "error"], "needs -w"),
    (["--trigger", "mipick.command-overlp", "-w", "x"], "did you mean"),
    (["--before", "5"], "needs --trigger"),
    (["--filter", "tcp"], "only to net:"),
    (["--top", "--quiet"], "does not go with"),
    (["--user", "no such user"], "no such user"),
])
def test_wrong_usage_is_refused_before_anything_is_opened(tmp_path, flags, advice):
    assert advice in busproof("sniff", "./missing", *flags, status=2, cwd=tmp_path).stderr
    assert list(tmp_path.iterdir()) == []
