"""tshark and `decode` find the same, however the traffic was carried and recorded."""
import itertools
import os
import random

import pytest

import carriers
from builders import CanBus, Network, files
from carriers import RTAC_RECEIVED, RTAC_SERIAL, USER0, Turn, rtac
from comparison import first_difference, from_decode, from_tshark, renumbered
from joined import join_files
from product import busproof, decode
from sikonetz.frames import telegram, with_crc

SEED = int(os.environ.get("BUSPROOF_SEED", 1))
SERIAL_PROTOCOLS = [name for name in carriers.DIALOGUES if name != "mipick"]

POLLING = [Turn(0.02, False, telegram(with_crc, 7, 0x16)),
           Turn(0.009, True, telegram(with_crc, 7, 0x16, 515))] * 20


def rules_in(messages):
    return [rule for message in messages for rule, _, _ in message["findings"]]


def wire_sizes(messages):
    carried = ("mipick.", "mipickdp.", "siebert.", "siebert_handshake.")
    on_a_bus = any(name.startswith("profibus.") for each in messages for name in each)
    return [0 if on_a_bus and any(name.startswith(carried) for name in each)
            else len(each["bytes"]) // 2 for each in messages]


@pytest.mark.parametrize("options", [(), ("-d", "tcp.port==4001,sikonetz")], ids=["found", "named"])
def test_no_kind_of_device_server_gets_a_sound_bus_blamed(tshark, tmp_path, options):
    net = Network()
    for number, senders in enumerate(carriers.DEVICE_SERVERS.values()):
        carriers.talk_on_tcp(net, POLLING, senders, port=4001, server=f"192.0.2.{number + 2}")
    (tmp_path / "net.pcap").write_bytes(net.pcap())
    shown = tshark.messages(tmp_path / "net.pcap", *options)
    assert [each["busproof.sender"] for each in shown] == [["controller"], ["device"]] * 80
    assert rules_in(from_tshark(shown)) == []


@pytest.mark.parametrize("lost", [10, 11], ids=["request", "reply"])
def test_a_recorders_loss_is_only_a_note(tshark, tmp_path, lost):
    data_lost = 5
    (tmp_path / "rtac.pcap").write_bytes(files.pcap(RTAC_SERIAL, [
        (number * 0.02, rtac(data_lost) if number == lost else rtac(RTAC_RECEIVED, turn.data))
        for number, turn in enumerate(POLLING)]))
    shown = from_tshark(tshark.messages(tmp_path / "rtac.pcap", "-d", "rtacser.data,sikonetz"))
    assert (len(shown), rules_in(shown)) == (40, ["capture.loss"])


def connections_read_by_both(tshark, folder, made, flags, options):
    """For each connection, the messages of `decode` and those of tshark."""
    path = folder / "net.pcap"
    path.write_bytes(made[0])
    both = from_decode(decode(*flags, path)), from_tshark(tshark.messages(path, *options))
    assert len(both[0]) > 10 * len(made[1]) and "capture.loss" in rules_in(both[0])
    return [[[each for each in messages if each["frame"] in numbers] for messages in both]
            for numbers in made[1]]


def test_detected_connections_read_the_same(tshark, tmp_path):
    chance = random.Random(SEED)
    made = carriers.connections(chance, list(carriers.DIALOGUES), 50,
                                lambda _: chance.choice([10001, 4001, 50000]), least_bytes=200)
    for ours, theirs in connections_read_by_both(tshark, tmp_path, made, (), ()):
        assert first_difference(ours, theirs) is None


@pytest.mark.parametrize("protocol", carriers.DIALOGUES)
def test_connections_under_decode_as_read_as_with_protocol_and_port(tshark, tmp_path, protocol):
    """Nothing waits there, so up to 512 bytes may be read before their senders are known."""
    made = carriers.connections(random.Random(SEED), [protocol], 10, lambda _: 4001, 900)
    for ours, theirs in connections_read_by_both(
            tshark, tmp_path, made, ("-p", protocol, "--port", 4001),
            ("-d", f"tcp.port==4001,{protocol}")):
        sizes = wire_sizes(ours)
        assert sum(wire_sizes(theirs)) == sum(sizes)
        known_from = next(each["frame"] for each, size in zip(ours, itertools.accumulate(sizes))
                          if size > 512 or protocol == "mipick")
        assert first_difference(*([each for each in messages if each["frame"] > known_from]
                                  for messages in (ours, theirs))) is None


def test_under_decode_as_a_lone_request_shows_at_once(tshark, tmp_path):
    """Not so in SIKONETZ5, whose weak check needs the next bytes to back it."""
    net, options = Network(), []
    for port, protocol in enumerate(["sikonetz", "sikonetz3", "siebert", "profibus"], 4001):
        net.connect(port=port)[0].send(carriers.dialogue(carriers.DIALOGUES[protocol][0])[0].data)
        options += ["-d", f"tcp.port=={port},{protocol}"]
    (tmp_path / "net.pcap").write_bytes(net.pcap())
    assert [(each["frame"], each["busproof.sender"])
            for each in tshark.messages(tmp_path / "net.pcap", *options)] == [
        (frame, ["controller"]) for frame in (4, 8, 12, 16)]


def compare_lines(tshark, folder, captures, flags, options):
    """Each is an interface of its own. Returns the rules that were found."""
    paths = [folder / f"{number}.pcap" for number in range(len(captures))]
    for path, contents in zip(paths, captures):
        path.write_bytes(contents)
    whole, frames = join_files(paths, folder)
    shown, found = from_tshark(tshark.messages(whole, *options)), set()
    for path, numbers in zip(paths, frames):
        ours = from_decode(renumbered(message, numbers.start - 1, tshark.field_types)
                           for message in decode(*flags, path))
        theirs = [each for each in shown if each["frame"] in numbers]
        # Only the file's end, which a dissector never sees, brings out what is still held.
        while len(ours) > len(theirs) and ours[-1]["frame"] == numbers[-1]:
            ours.pop()
        assert theirs and first_difference(ours, theirs) is None
        found |= set(rules_in(ours))
    return found


@pytest.mark.parametrize("protocol", SERIAL_PROTOCOLS)
def test_recorded_serial_lines_read_the_same(tshark, tmp_path, protocol):
    chance = random.Random(SEED)
    captures = [carriers.serial_capture(chance, protocol, link_type)
                for link_type in [RTAC_SERIAL, RTAC_SERIAL, USER0] * 6]
    options = ("-d", f"rtacser.data,{protocol}",
               "-o", f'uat:user_dlts:"User 0 (DLT=147)","{protocol}","0","","0",""')
    assert "capture.loss" in compare_lines(tshark, tmp_path, captures, ("-p", protocol), options)


@pytest.mark.parametrize("named", [False, True], ids=["found", "named"])
def test_recorded_can_buses_read_the_same(tshark, tmp_path, named):
    chance = random.Random(SEED)
    captures = [carriers.can_capture(chance, link_type)
                for link_type in [files.SOCKETCAN, carriers.COOKED, carriers.COOKED_2] * 6]
    assert "capture.loss" in compare_lines(tshark, tmp_path, captures, ("-p", "devicenet") * named,
                                           ("-d", "can.subdissector,dnet") * named)


def test_a_candump_logs_error_frames_reach_the_monitor(tshark, tmp_path):
    bus = CanBus()
    for time, word, data in carriers.can_frames(random.Random(0))[:30]:
        bus.frame(word, data)
    bus.frame(carriers.BUS_OFF, bytes(8))
    (tmp_path / "bus.log").write_text(bus.candump())
    ours = from_decode(decode(tmp_path / "bus.log"))
    assert rules_in(ours)[-1] == "dnet.foreign-frame"
    assert first_difference(ours, from_tshark(tshark.messages(tmp_path / "bus.log"))) is None


def test_stored_lines_with_losses_and_without_a_protocol_read_the_same(tshark, tmp_path):
    chance, captures = random.Random(SEED), []
    noise = files.pcap(USER0, [(time, bytes(chance.sample(range(128, 250), 9)))
                               for time in range(40)])
    for protocol in [*SERIAL_PROTOCOLS * 2, None]:
        (tmp_path / "in").write_bytes(
            carriers.serial_capture(chance, protocol, RTAC_SERIAL) if protocol else noise)
        busproof("decode", "--force", "-w", tmp_path / "out", tmp_path / "in")
        captures.append((tmp_path / "out").read_bytes())
    assert "capture.loss" in compare_lines(tshark, tmp_path, captures, (), ())
