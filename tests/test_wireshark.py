"""What the plugin does in Wireshark beyond showing the library's fields."""
import re
import struct

import pytest

from builders import CanBus, Network, SerialLine, pcap
from comparison import from_decode, from_tshark
from mipick.messages import confirm, members, message, show
from product import CAPTURES, busproof, decode, findings
from sikonetz.frames import telegram, with_xor

MIPICK = CAPTURES / "mipick"
STATUS_REQUEST, STATUS_REPLY = "10 08 02 49 53 16", "10 02 08 00 0A 16"
USER0, RTAC_SERIAL = 147, 250


@pytest.fixture
def saved(tmp_path):
    def save(contents, name="capture.pcap"):
        (tmp_path / name).write_bytes(contents)
        return tmp_path / name
    return save


def test_every_field_and_rule_is_a_filter_with_one_meaning(tshark):
    fields, rules = ({line.split()[0] for line in busproof("list", table).stdout.splitlines()}
                     for table in ("fields", "rules"))
    assert fields and rules
    assert [name for name in fields | rules if not tshark.field_types.get(name)] == []


def test_a_rules_id_finds_its_frames_and_the_columns_tell_the_story(tshark):
    assert tshark.fields(MIPICK / "faults.pcap", "frame.number", "_ws.col.Protocol", "_ws.col.Info",
                         options=("-Y", "mipick.command-overlap")) == [
        ["9", "mipick", "display 5 shows 4, LED on [mipick.command-overlap]"]]


def test_foreign_traffic_on_port_10001_is_left_to_others(tshark):
    rows = tshark.fields(MIPICK / "foreign.pcap", "tcp.stream", "frame.protocols",
                         options=("-Y", "tcp.len > 0"))
    assert {stream for stream, layers in rows if re.search("mipick|busproof", layers)} == {"6"}
    assert {message["mipick.address"] for message in decode(MIPICK / "foreign.pcap")} == {
        255, 1, 2, 3, 4}
    assert all("http" in layers for stream, layers in rows if stream == "0")


def test_a_disabled_protocol_is_not_claimed(tshark):
    rows = tshark.fields(MIPICK / "manual.pcap", "_ws.col.Protocol",
                         options=("--disable-protocol", "mipick"))
    assert rows == [["TCP"]] * 9


def test_a_unit_on_another_port_is_recognised_in_mid_connection(tshark, saved):
    """Neither a handshake nor the lower port shows here which end is the unit."""
    net = Network()
    plc, unit = net.connect(port=60000, handshake=False)
    for address in 4, 5:
        plc.send(show(address, "12"))
        unit.send(confirm(address))
    assert [(each.get("busproof.sent_in"), each["frame"], each["mipick.kind"][0])
            for each in tshark.messages(saved(net.pcap()))] == [
        (["1"], 2, "command"), (None, 2, "confirmation"), (None, 3, "command"),
        (None, 4, "confirmation")]


def test_requests_and_replies_link_both_ways(tshark, saved):
    net = Network()
    plc, unit = net.connect()
    unit.send(members(4, 5))
    plc.send(show(4, "12") + show(5, "34"))
    unit.send(confirm(5), after=0.012)
    unit.send(confirm(4), after=0.003)
    plc.send(message(0xFF, 0x02))
    unit.send(confirm(4, 0x02), after=0.01)
    unit.send(confirm(5, 0x02), after=0.01)
    links = [(each["frame"], each["mipick.address"][0], each.get("mipick.reply_in"),
              each.get("mipick.request_in"), each.get("mipick.reply_time"))
             for each in tshark.messages(saved(net.pcap()), "-2")[1:]]
    assert links == [(5, "4", ["7"], None, None), (5, "5", ["6"], None, None),
                     (6, "5", None, ["5"], ["0.012000000"]), (7, "4", None, ["5"], ["0.015000000"]),
                     (8, "255", ["9", "10"], None, None),
                     (9, "4", None, ["8"], ["0.010000000"]),
                     (10, "5", None, ["8"], ["0.020000000"])]


@pytest.mark.parametrize("name, addresses", [("tcp-reordered", "1234"), ("tcp-lost", "124")])
def test_reordering_and_loss_need_none_of_tcps_preferences(tshark, name, addresses):
    options = ("-o", "tcp.desegment_tcp_streams:FALSE", "-o", "tcp.analyze_sequence_numbers:FALSE")
    assert [each["mipick.address"][0] for each in tshark.messages(MIPICK / f"{name}.pcap", *options)
            if each.get("mipick.kind") == ["command"]] == list(addresses)


def test_a_field_points_at_its_bytes_in_the_frame(tshark):
    shown = tshark.read(MIPICK / "tcp-merged.pcap", "-Y", "frame.number == 5", "-T", "pdml")
    payload = 14 + 4 + 20 + 20
    for index in range(4):
        assert f'showname="Address: {index + 1}" size="1" pos="{payload + 8 * index}"' in shown


def test_decode_as_reads_a_serial_protocol_behind_a_device_server(tshark, saved):
    net = Network()
    master, server = net.connect(port=4001)
    master.send(STATUS_REQUEST[:8])
    master.send(STATUS_REQUEST[8:])
    server.send(STATUS_REPLY)
    assert tshark.fields(saved(net.pcap()), "frame.number", "profibus.da", "busproof.sender",
                         options=("-d", "tcp.port==4001,profibus", "-Y", "profibus.da")) == [
        ["5", "8", "controller"], ["6", "2", "device"]]


def test_a_device_file_names_a_users_own_parameter(tshark, saved):
    """The protocol is one that is only a variant of its layer."""
    definitions = tshark.share(saved(
        b"format = 1\nprotocol = sikonetz\n[parameter loop length]\nread = 0x60\n", "own.ini"))
    net = Network()
    master, server = net.connect(port=4001)
    master.send(telegram(with_xor, 7, 0x60))
    server.send(telegram(with_xor, 7, 0x60, 200))
    shown = tshark.read(saved(net.pcap()), "-d", "tcp.port==4001,sikonetz-fb", "-o",
                        f"busproof.device_file:{definitions}", "-Y", "sikonetz.value == 200")
    assert "sikonetz-fb" in shown and "loop length" in shown


def with_ip_options(frame):
    length = int.from_bytes(frame[16:18], "big")
    return [frame[:14] + struct.pack(">BBH", 0x46, 0, length + 4) + frame[18:34] + b"\1\1\1\0"
            + frame[34:]]


def in_fragments(frame):
    segment = frame[34:14 + int.from_bytes(frame[16:18], "big")]
    return [frame[:16] + struct.pack(">H2sH", 20 + len(part), segment[16:18], place)
            + frame[22:34] + part for place, part in [(0x2000, segment[:16]), (2, segment[16:])]]


def with_ipv6_options(frame):
    length = int.from_bytes(frame[18:20], "big")
    return [frame[:18] + struct.pack(">HB", length + 8, 60) + frame[21:54]
            + bytes([6, 0, 1, 4, 0, 0, 0, 0]) + frame[54:]]


def test_the_segment_is_found_behind_options_and_in_fragments(tshark, saved):
    packets = []
    for address, (wrap, hosts) in enumerate([(with_ip_options, "192.0.2."),
                                             (in_fragments, "198.51.100."),
                                             (with_ipv6_options, "2001:db8::")], 1):
        net = Network()
        plc, unit = net.connect(client=hosts + "1", server=hosts + "2")
        plc.send(show(address, "12"))
        unit.send(confirm(address))
        packets += [(time, part) for time, frame in net.events for part in wrap(frame)]
    assert tshark.fields(saved(pcap(1, packets)), "mipick.address", "mipick.kind",
                         options=("-Y", "mipick")) == [
        [address, kind] for address in "123" for kind in ("command", "confirmation")]


def status_exchange():
    line = SerialLine()
    line.anyone(STATUS_REQUEST)
    line.anyone(STATUS_REPLY, after=0.002)
    return line


STATIONS = ("_ws.col.Source", "_ws.col.Destination", "_ws.col.Protocol")
BETWEEN_2_AND_8 = [["2", "8", "profibus"], ["8", "2", "profibus"]]


def test_a_user_link_type_can_name_a_protocol(tshark, saved):
    table = 'uat:user_dlts:"User 0 (DLT=147)","profibus","0","","0",""'
    assert tshark.fields(saved(status_exchange().pcap(USER0)), *STATIONS,
                         options=("-o", table)) == BETWEEN_2_AND_8


def test_decode_as_reads_rtac_serial(tshark, saved):
    packets = [(time, struct.pack(">8xB3x", 1) + data)
               for time, (_, data, _) in status_exchange().events]
    assert tshark.fields(saved(pcap(RTAC_SERIAL, packets)), *STATIONS,
                         options=("-d", "rtacser.data,profibus")) == BETWEEN_2_AND_8


def test_a_converted_capture_opens_with_no_set_up(tshark, saved, tmp_path):
    busproof("decode", "-w", tmp_path / "out.pcap", saved(status_exchange().pcap()))
    assert tshark.fields(tmp_path / "out.pcap", *STATIONS) == BETWEEN_2_AND_8


def test_a_conformance_runs_capture_reads_as_in_decode(tshark, tmp_path):
    """Each case is a connection of its own, with its own settings."""
    run = tmp_path / "run.pcap"
    busproof("conform", "mipick-dp", "--select", "mipick.2.*", "-w", run)
    ours = from_decode(decode(run))
    assert any("mipick.kind" in message for message in ours)
    assert from_tshark(tshark.messages(run)) == ours


def test_a_record_that_cannot_be_read_says_why(tshark, saved, tmp_path):
    busproof("decode", "-w", tmp_path / "out.pcap", saved(status_exchange().pcap()))
    sound = (tmp_path / "out.pcap").read_bytes()
    rows = tshark.fields(saved(sound.replace(b"profibus", b"protobus", 1)), "_ws.col.Protocol",
                         "_ws.expert.message")
    assert rows == [["unframed", "this release does not know the record's protocol"],
                    ["profibus", ""]]


def test_hiding_routine_hides_no_news(tshark, tmp_path):
    busproof("decode", "-w", tmp_path / "dp.pcap", MIPICK / "dp.hex")
    kept = tshark.fields(tmp_path / "dp.pcap", "mipick.kind", "frame.protocols",
                         options=("-Y", "!busproof.routine"))
    ours = decode(MIPICK / "dp.hex")
    assert [kind for kinds, _ in kept for kind in kinds.split(",") if kind] == [
        message["mipick.kind"] for message in ours if "mipick.kind" in message]
    assert len(kept) < ours[-1]["frame"] - 10
    assert ["command", "exported_pdu:busproof:profibus:mipickdp:mipick"] in kept


def test_a_named_device_is_decoded_without_its_start_up(tshark, saved, tmp_path):
    lines = (MIPICK / "dp.hex").read_text().splitlines(keepends=True)
    busproof("decode", "-w", tmp_path / "late.pcap", saved("".join(lines[9:]).encode(), "late.hex"))
    commands = ("-Y", 'mipick.kind == "command"')
    assert not any("mipick.kind" in message for message in decode(tmp_path / "late.pcap"))
    assert tshark.fields(tmp_path / "late.pcap", "mipick.address", options=(
        *commands, "-o", "busproof.devices:8=sx402-220,address=8 3=mipick-dp")) == [
            ["4"], ["255"], ["5,6"]]


def test_each_display_command_is_a_node_of_its_own(tshark, saved, tmp_path):
    line = SerialLine()
    line.controller(b"$F1Stop$F0\r\n")
    busproof("decode", "-p", "siebert", "-w", tmp_path / "out.pcap",
             saved(line.hex_log().encode(), "text.hex"))
    shown = tshark.read(tmp_path / "out.pcap", "-O", "siebert")
    nodes = r"\n( +)Command: \$F1\n(\1 +.*\n)+\1Characters: Stop\n\1Command: \$F0\n"
    assert re.search(nodes, shown)


def test_devicenet_is_recognised_by_its_start_up_or_named_by_decode_as(tshark, saved):
    def decoded(bus, *options):
        return tshark.fields(saved(bus.pcap()), "frame.number", *STATIONS[:2],
                             options=(*options, "-Y", "dnet.mac == 5"))

    running, starting = CanBus(), CanBus()
    starting.frame(0x42E, "00 4B 03 01 03 00")
    starting.frame(0x42B, "00 CB 00")
    for bus in running, starting:
        bus.frame(0x42D, "")
        bus.frame(0x3C5, "80")
    assert decoded(starting) == [["1", "0", "5"], ["2", "5", "0"], ["3", "0", "5"], ["4", "5", "0"]]
    assert decoded(running) == []
    assert [row[0] for row in decoded(running, "-d", "can.subdissector,dnet")] == ["1", "2"]


def test_other_can_traffic_is_left_alone(tshark, saved):
    bus = CanBus()
    for _ in range(20):
        for identifier, data in [(0x701, "05"), (0x080, ""), (0x181, "01 02 03 04"),
                                 (0x601, "40 00 10 00 00 00 00 00"),
                                 (0x581, "43 00 10 00 91 01 0F 00"),
                                 (0x0CF00400 | CanBus.EXTENDED, "FF FF FF 68 13 FF FF FF")]:
            bus.frame(identifier, data)
    assert tshark.fields(saved(bus.pcap()), "frame.number", options=("-Y", "busproof")) == []


def test_the_tolerance_decides_whether_a_time_is_judged(tshark):
    late = ("-Y", "mipick.confirmation")
    assert "mipick.confirmation" in findings(decode(MIPICK / "faults.pcap"))
    assert tshark.fields(MIPICK / "faults.pcap", "frame.number",
                         options=(*late, "-o", "busproof.tolerance:5s")) == []


def test_wrong_preferences_are_named_and_decoding_goes_on(tshark):
    done = tshark.run("-r", tshark.share(MIPICK / "manual.pcap"), "-o", "busproof.tolerance:soon",
                      "-o", "busproof.devices:3=mipik-tcp", "-o", "busproof.device_file:absent.ini")
    for word in "'soon'", "mipick-tcp", "absent.ini":
        assert word in done.stderr
    assert "display 4 shows 12" in done.stdout
