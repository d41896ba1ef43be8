"""What a night of `busproof sniff` must survive."""
import os
import re
import resource
import signal
import subprocess
import time

import pytest

from product import PATIENCE, busproof, decode, findings, read_line
from wires import ended, polls, short_frame, shown, told, until, wire_bytes

PROFIBUS = ("-p", "profibus", "--format", "json")
DAMAGED = bytes.fromhex("10 08 02 49 54 16")


def tcpdump_reads(path):
    """Whether libpcap reads the file to its end."""
    with open(path, "rb") as capture:
        return subprocess.run(["tcpdump", "-r", "-", "--count"], stdin=capture,
                              capture_output=True, timeout=PATIENCE).returncode == 0


def test_after_kill_9_the_capture_opens_and_holds_the_traffic(start, new_port, tmp_path):
    port, path = new_port(), tmp_path / "bus.pcap"
    sniffer = start("sniff", port.path, "--quiet", "-w", path)
    port.send(polls(5))
    until(lambda: polls(5)[-6:] in path.read_bytes())
    sniffer.process.kill()
    sniffer.process.wait()
    assert tcpdump_reads(path) and wire_bytes(decode(path)) == polls(5)


def test_a_full_disk_ends_the_run_and_leaves_a_valid_file(start, new_port, tmp_path):
    port, path = new_port(), tmp_path / "bus.pcap"
    sniffer = start("sniff", port.path, *PROFIBUS, "--quiet", "-w", path,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3001, 3001)))
    port.send(polls(200))
    status, said = ended(sniffer)
    assert status == 3 and f"{path}: cannot write" in said
    saved = wire_bytes(decode(path))
    assert tcpdump_reads(path) and len(saved) > 100 and polls(200).startswith(saved)


def test_a_full_stdout_is_a_failure_too(start, new_port):
    port = new_port()
    with open("/dev/full", "wb") as full:
        sniffer = start("sniff", port.path, *PROFIBUS, stdout=full)
    port.send(polls(1))
    status, said = ended(sniffer)
    assert status == 3 and "stdout: cannot write: No space" in said


def test_a_closed_pipe_ends_the_run_even_on_a_silent_bus(start, new_port, tmp_path):
    port, path = new_port(), tmp_path / "bus.pcap"
    sniffer = start("sniff", port.path, *PROFIBUS, "-w", path)
    port.send(polls(1))
    shown(sniffer, 12)
    sniffer.process.stdout.close()
    sniffer.process.stdout = None
    assert ended(sniffer)[0] == 0
    assert wire_bytes(decode(path)) == polls(1)


def test_a_vanished_pty_ends_the_run_and_the_capture_keeps_half_a_frame(start, new_port, tmp_path):
    port, path = new_port(), tmp_path / "bus.pcap"
    sniffer = start("sniff", port.path, *PROFIBUS, "-w", path)
    port.send(polls(2)[:-2])
    shown(sniffer, 18)
    port.unplug()
    status, said = ended(sniffer)
    assert status == 3 and "plug it in again" in said
    messages = decode(path)
    assert wire_bytes(messages) == polls(2)[:-2] and findings(messages, "error", "warning") == []


def test_an_adapter_that_comes_back_is_heard_again_after_a_marked_gap(start, new_port, tmp_path):
    link, path = tmp_path / "adapter", tmp_path / "bus.pcap"
    port = new_port(link)
    sniffer = start("sniff", link, *PROFIBUS, "--baud", 93750, "-w", path)
    port.send(polls(1))
    shown(sniffer, 12)
    port.unplug()
    told(sniffer, "waiting for it to come back")
    port = new_port(link)
    told(sniffer, "is back after")
    assert port.rate() == 93750
    port.send(polls(1, first=1))
    shown(sniffer, 12)
    sniffer.stop()
    assert sniffer.process.returncode == 0
    messages = decode(path)
    assert wire_bytes(messages) == polls(2)
    assert findings(messages) == ["capture.loss"]


def test_a_run_that_ends_without_its_adapter_has_failed(start, new_port, tmp_path):
    first, second = new_port(tmp_path / "first"), new_port(tmp_path / "second")
    patient = start("sniff", tmp_path / "first")
    impatient = start("sniff", tmp_path / "second", "--reconnect", "0.3")
    first.unplug()
    second.unplug()
    bystander = new_port(raw=False)  # it probably gets the first pty's number
    before = bystander.settings()
    assert ended(impatient)[0] == 3
    told(patient, "waiting")
    assert bystander.settings() == before
    assert "is back" not in patient.stop()[1] and patient.process.returncode == 3


def test_a_stdout_that_nobody_reads_costs_counted_lines_and_no_bytes(start, new_port, tmp_path):
    port, path = new_port(), tmp_path / "bus.pcap"
    traffic = polls(6000) + short_frame(126, 2, 0x49)
    sniffer = start("sniff", port.path, *PROFIBUS, "-w", path)
    port.send(traffic)
    until(lambda: path.read_bytes().endswith(traffic[-6:]))
    out, said = sniffer.stop()
    dropped = int(re.findall(r"(\d+) lines dropped", said)[-1])
    assert dropped > 0 and out.count("\n") + dropped == 12001
    assert wire_bytes(decode(path)) == traffic


def test_a_device_is_not_blamed_for_the_time_that_the_sniffer_stood_still(start, new_port):
    controller, device = new_port(), new_port()
    sniffer = start("sniff", controller.path, "--with", device.path, "-p", "mipick",
                    "--format", "json")
    for port, message in [(device, "FF 09 C1 10 00 00 00 00 00 00 00"), (controller, "04 01 01"),
                          (device, "04 01 01"), (controller, "04 01 01")]:
        port.send(bytes.fromhex(message))
        shown(sniffer, len(message.split()))
    sniffer.process.send_signal(signal.SIGSTOP)
    os.waitpid(sniffer.process.pid, os.WUNTRACED)
    device.send(bytes.fromhex("04 01 01"))
    time.sleep(1.2)  # the stall itself: longer than the second that a confirmation may take
    sniffer.process.send_signal(signal.SIGCONT)
    assert findings(shown(sniffer, 3)) == []
    assert "read late" in sniffer.stop()[1]


@pytest.mark.parametrize("protocol, asked, answer", [
    ("sikonetz", "87 16 F0 F8", "07 16 03 02 00 64 D8"),
    ("sikonetz3", "87 16 91", "07 16 03 02 00 10"),
    ("sikonetz5", "00 01 20 00 00 00 00 00 00 21", "00 01 20 00 01 00 00 00 05 25"),
    ("profibus", "68 05 05 68 83 81 4D 3B 3E CA 16", "68 06 06 68 81 83 08 3E 3B 31 B6 16"),
], ids=["crc", "xor", "ten bytes", "profibus"])
def test_exchanges_that_pile_up_on_two_ports_keep_their_order(start, new_port, protocol, asked,
                                                              answer):
    controller, device = new_port(), new_port()
    sniffer = start("sniff", controller.path, "--with", device.path, "-p", protocol,
                    "--format", "json")
    asked, answer = bytes.fromhex(asked), bytes.fromhex(answer)
    for port, data in [(controller, asked), (device, answer)]:  # the framer falls into step
        port.send(data)
        shown(sniffer, len(data))
    sniffer.process.send_signal(signal.SIGSTOP)
    os.waitpid(sniffer.process.pid, os.WUNTRACED)
    for port, data in [(controller, asked * 20), (device, answer * 20)]:
        port.send(data)
        until(lambda: port.unread() == len(data))
    sniffer.process.send_signal(signal.SIGCONT)
    messages = shown(sniffer, 20 * len(asked + answer))
    assert [each["bytes"] for each in messages] == [asked.hex(), answer.hex()] * 20
    assert findings(messages) == []


def test_rotated_files_open_alone_and_only_the_newest_stay(start, new_port, tmp_path):
    port = new_port()
    (tmp_path / "night_00001_20200101000000.pcap").write_text("an earlier run's")
    sniffer = start("sniff", port.path, *PROFIBUS, "-w", tmp_path / "night.pcap",
                    "--rotate-size", "2k", "--keep", 3)
    port.send(polls(100))
    shown(sniffer, 1200)
    sniffer.stop()
    earlier, *files = sorted(tmp_path.iterdir())
    assert earlier.read_text() == "an earlier run's"
    assert len(files) == 3 and all(each.stat().st_size <= 2000 for each in files)
    messages = [message for each in files for message in decode(each)]
    assert len(messages) > 20 and polls(100).endswith(wire_bytes(messages))
    assert findings(messages, "error", "warning") == []


def test_a_trigger_saves_the_traffic_around_a_finding_and_nothing_else(start, new_port, tmp_path):
    port, path = new_port(), tmp_path / "fault.pcap"
    flags = [port.path, *PROFIBUS, "-w", path, "--force", "--trigger", "error", "--before", "1h"]
    calm = start("sniff", *flags)
    port.send(polls(3))
    shown(calm, 36)
    assert "never fired" in calm.stop()[1] and path.stat().st_size == 24

    sniffer = start("sniff", *flags, "--after", "1h")
    traffic = polls(3) + DAMAGED + polls(3)
    port.send(traffic)
    assert "triggered by profibus." in read_line(sniffer.process.stderr)
    shown(sniffer, len(traffic))
    sniffer.stop()
    assert wire_bytes(decode(path)) == traffic


def test_an_existing_file_is_not_overwritten_without_force(new_port, tmp_path):
    path = tmp_path / "bus.pcap"
    path.write_text("last night")
    said = busproof("sniff", new_port().path, "-w", path, status=3).stderr
    assert "--force" in said and "ready" not in said and path.read_text() == "last night"


def test_under_nohup_it_outlives_its_terminal(start, new_port):
    port = new_port()
    sniffer = start("sniff", port.path, *PROFIBUS,
                    preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    sniffer.process.send_signal(signal.SIGHUP)
    for _ in range(3):
        port.send(polls(1))
        assert wire_bytes(shown(sniffer, 12)) == polls(1)
