"""TCP as captures really show it. The messages are the mipick manual's examples."""
import functools
import operator
import random
import struct

import pytest

from builders import Network
from builders.network import ACK, FIN, SYN
from product import busproof, decode, findings

SHOW, CONFIRM, PRESS = "04053331320000", "040133", "040300010c"


def show(address):
    return f"{address:02x}{SHOW[2:]}"


def confirm(address):
    return f"{address:02x}{CONFIRM[2:]}"


@pytest.fixture
def read(tmp_path):
    def read_one(network, *flags):
        path = tmp_path / "net.pcap"
        path.write_bytes(network if isinstance(network, bytes) else network.pcap())
        return decode(*flags, path)
    return read_one


def sent(messages):
    return [message["bytes"] for message in messages if message["bytes"]]


def test_one_segment_may_hold_several_messages_and_padding_is_no_data(read):
    net = Network()
    plc, unit = net.connect()
    plc.send(show(4) + show(5))
    unit.send(confirm(5))
    unit.send(confirm(4))
    messages = read(net)
    assert [(m["frame"], m["bytes"], m["from"]) for m in messages] == [
        (4, show(4), "controller"), (4, show(5), "controller"),
        (5, confirm(5), "device"), (6, confirm(4), "device")]
    assert messages[3]["mipick.request_in"] == 4
    assert messages[3]["link"] == "192.0.2.2:10001"
    assert findings(messages) == []


def test_a_message_has_the_number_of_the_packet_that_completes_it(read):
    net = Network()
    plc, unit = net.connect()
    for byte in bytes.fromhex(SHOW):
        plc.send([byte])
    unit.send(CONFIRM)
    assert [(m["frame"], m["bytes"]) for m in read(net)] == [(10, SHOW), (11, CONFIRM)]


def test_a_reordered_message_is_complete_with_the_segment_that_fills_the_hole(read):
    net = Network()
    plc, unit = net.connect()
    first = plc.hold(SHOW[:6])
    plc.send(SHOW[6:])
    plc.transmit(first)
    unit.send(CONFIRM)
    messages = read(net)
    assert [(m["frame"], m["bytes"]) for m in messages] == [(5, SHOW), (6, CONFIRM)]
    assert findings(messages) == []


@pytest.mark.parametrize("first", [1000, 2**32 - 40, 2**31 - 40])
def test_any_repetition_overlap_and_order_gives_each_byte_once(read, first):
    chance = random.Random(first)
    net = Network(step=0.00001)
    plc, unit = net.connect(sequences=(first, 2**32 - 2))
    expected = []
    for _ in range(30):
        commands = [show(address) for address in chance.sample(range(100), 5)]
        start, data = plc.hold("".join(commands))
        cuts = [0, *sorted(chance.sample(range(1, len(data)), 8)), len(data)]
        spans = [(max(0, a - chance.randrange(4)), b) for a, b in zip(cuts, cuts[1:])]
        for a, b in chance.sample(spans * 2, 2 * len(spans)):
            plc.transmit((start + a, data[a:b]))
        answers = [command[:2] + CONFIRM[2:] for command in commands]
        unit.send("".join(answers))
        expected += commands + answers
    messages = read(net)
    assert sent(messages) == expected
    assert findings(messages) == []


def exchange_with_loss(lost):
    net = Network(step=0.01)
    plc, unit = net.connect()
    for number, (end, data) in enumerate([(plc, SHOW), (unit, CONFIRM)] * 4):
        (end.hold if number == lost else end.send)(data)
    net.wait(5)
    plc.send(SHOW)
    unit.send(CONFIRM)
    plc.close()
    return net


@pytest.mark.parametrize("lost", range(8))
def test_a_segment_that_the_capture_lost_is_one_note_and_blames_nobody(read, lost):
    messages = read(exchange_with_loss(lost))
    assert findings(messages) == ["capture.loss"]
    assert findings(messages, "note") == ["capture.loss"]
    assert len(sent(messages)) == 9


@pytest.mark.parametrize("acknowledged", [0, 1])
@pytest.mark.parametrize("lost", [1, 4, 7])
def test_without_true_acknowledgements_a_loss_keeps_the_order_of_the_rest(read, lost, acknowledged):
    net = Network(step=0.01)
    plc, unit = net.connect()
    talked = [(plc, SHOW), (unit, CONFIRM), (unit, PRESS)] * 6
    for number, (end, data) in enumerate(talked):
        segment = end.hold(data)
        if number != lost:
            end.transmit(segment, acknowledged=acknowledged)
    messages = read(net)
    assert sent(messages) == [data for number, (_, data) in enumerate(talked) if number != lost]
    assert findings(messages) == ["capture.loss"]


def test_a_reply_captured_before_its_request_drops_no_byte_and_blames_nobody(read):
    net = Network()
    plc, unit = net.connect()
    request = plc.hold(SHOW)
    unit.send(CONFIRM)
    plc.transmit(request, acknowledged=5001)
    plc.send(SHOW, after=0.1)
    unit.send(CONFIRM)
    plc.send(SHOW, after=3)
    messages = read(net)
    assert sent(messages) == [CONFIRM, SHOW, SHOW, CONFIRM, SHOW]
    assert findings(messages, "warning", "error") == []


@pytest.mark.parametrize("answer_overtakes", [False, True])
def test_a_command_beside_a_late_first_segment_is_no_loss_and_hides_no_error(read,
                                                                             answer_overtakes):
    """The command acknowledges only the SYN, as a packet generator's would."""
    net = Network()
    plc, unit = net.connect()
    late = unit.hold(PRESS)
    unit.send(PRESS)
    plc.transmit(plc.hold(show(5)), acknowledged=5001)
    answer = unit.hold(confirm(5))
    for segment in (answer, late) if answer_overtakes else (late, answer):
        unit.transmit(segment)
    unit.send(confirm(5))
    messages = read(net)
    assert sent(messages) == [PRESS, PRESS, show(5), confirm(5), confirm(5)]
    assert findings(messages) == ["mipick.unsolicited"]


@pytest.mark.parametrize("seed", range(10))
def test_what_the_network_loses_and_repeats_is_no_loss_of_the_capture(read, seed):
    """Both ends acknowledge truly, and send again later what was dropped before the sniffer."""
    chance, net = random.Random(seed), Network(step=0.0001)
    talked = {"controller": "", "device": ""}
    for port in range(40000, 40020):
        ends = net.connect(client_port=port)
        arrived, dropped = {end: {} for end in ends}, []
        expected = {end: end.sequence for end in ends}

        def arrive(end, segment):
            end.transmit(segment, acknowledged=expected[end.peer])
            arrived[end][segment[0]] = len(segment[1])
            while expected[end] in arrived[end]:
                expected[end] += arrived[end][expected[end]]

        for address in range(6):
            side = chance.randrange(2)
            data = PRESS if side else show(address)
            talked[list(talked)[side]] += data
            dropped.append((ends[side], ends[side].hold(data)))
            while dropped and chance.random() < 0.5:
                arrive(*dropped.pop(chance.choice([-1, 0])))
        for late in chance.sample(dropped, len(dropped)):
            arrive(*late)
    messages = read(net)
    assert "capture.loss" not in findings(messages)
    assert {side: "".join(sent(m for m in messages if m.get("from") == side))
            for side in talked} == talked


def test_a_capture_of_one_direction_blames_nobody(read):
    net = Network(step=0.02)
    plc, unit = net.connect(handshake=False)
    for _ in range(6):
        plc.send(SHOW)
        unit.hold(CONFIRM)
    messages = read(net)
    assert sent(messages) == [SHOW] * 6
    assert set(findings(messages)) == {"capture.loss"}


def test_a_start_in_mid_message_loses_only_that_message(read):
    net = Network()
    plc, unit = net.connect(handshake=False)
    plc.send(SHOW[4:])
    for address in range(5, 9):
        plc.send(show(address))
        unit.send(confirm(address))
    messages = read(net)
    assert {m["protocol"] for m in messages[:-8]} == {"unframed"}
    assert "".join(sent(messages[:-8])) == SHOW[4:]
    assert [m["protocol"] for m in messages[-8:]] == ["mipick"] * 8
    assert findings(messages, "warning", "error") == []


def test_confirmations_that_also_read_well_from_their_last_byte_blame_nobody(read):
    net = Network()
    plc, unit = net.connect(handshake=False)
    unit.send("49")
    for _ in range(5):
        plc.send("01 06 49 31 32 00 00 00")
        unit.send("01 01 49")
    unit.send("01 03 00 01 0C")
    assert findings(read(net), "warning", "error") == []


def test_a_keep_alive_is_no_data(read):
    net = Network()
    plc, unit = net.connect()
    plc.send(SHOW)
    unit.send(CONFIRM)
    plc.transmit((plc.sequence - 1, b"\xff"), flags=ACK)
    unit.send(PRESS)
    messages = read(net)
    assert (sent(messages), findings(messages)) == ([SHOW, CONFIRM, PRESS], [])


def test_a_keep_alive_before_any_data_or_after_a_fin_is_no_data_either(read):
    net = Network()
    plc, unit = net.connect(handshake=False)
    plc.send(SHOW)
    unit.transmit((unit.sequence - 1, b"\0"), flags=ACK)
    unit.send(CONFIRM)
    plc.control(FIN | ACK)
    plc.transmit((plc.sequence - 1, b"\0"), flags=ACK)
    unit.send(PRESS)
    messages = read(net)
    assert (sent(messages), findings(messages)) == ([SHOW, CONFIRM, PRESS], [])


def test_a_late_copy_of_the_syn_changes_nothing(read):
    net = Network()
    plc, unit = net.connect(sequences=(1000, 5000))
    plc.send(SHOW)
    plc.transmit((1000, b""), flags=SYN)
    unit.send(CONFIRM)
    plc.send(SHOW)
    messages = read(net)
    assert (sent(messages), findings(messages)) == ([SHOW, CONFIRM, SHOW], [])
    assert messages[1]["mipick.request_in"] == 4


@pytest.mark.parametrize("ending", ["close", "reset", None])
@pytest.mark.parametrize("sequences", [(1000, 5000), (77, 3_000_000_000)])
def test_a_reused_port_starts_afresh(read, ending, sequences):
    net = Network()
    plc, unit = net.connect()
    plc.send(SHOW + SHOW[:6])
    if ending:
        getattr(plc, ending)()
    plc, unit = net.connect(sequences=sequences)
    plc.send(SHOW)
    unit.send(CONFIRM)
    messages = read(net)
    assert sent(messages) == [SHOW, SHOW[:6], SHOW, CONFIRM]
    assert findings(messages, "warning", "error") == []


@pytest.mark.parametrize("sequences", [(10, 20), (900_000_000, 20)])
def test_a_reused_port_whose_handshake_was_missed_loses_no_byte(read, sequences):
    net = Network()
    for options in ({}, {"handshake": False, "sequences": sequences}):
        plc, unit = net.connect(**options)
        plc.send(SHOW)
        unit.send(CONFIRM)
    messages = read(net)
    assert sent(messages) == [SHOW, CONFIRM] * 2
    assert set(findings(messages)) == {"capture.loss"}


@pytest.mark.parametrize("flags", [ACK, SYN])
def test_a_generator_that_never_counts_up_loses_no_byte_and_blames_nobody(read, flags):
    net = Network()
    plc, unit = net.connect(handshake=False)
    expected = [show(4), confirm(4), PRESS, show(5), confirm(5)]
    for end, data in zip((plc, unit, unit, plc, unit), expected):
        end.transmit((end.sequence, bytes.fromhex(data)), flags=flags)
    messages = read(net)
    assert sent(messages) == expected
    assert set(findings(messages)) == {"capture.loss"}


def test_a_repeated_syn_and_a_segment_repeated_after_the_close_change_nothing(read):
    net = Network()
    plc, unit = net.connect(handshake=False)
    plc.transmit((plc.sequence, b""), flags=SYN)
    plc.control(SYN)
    unit.control(SYN | ACK)
    plc.send(SHOW)
    answer = unit.send(CONFIRM)
    plc.close()
    unit.transmit(answer, flags=FIN | ACK)
    messages = read(net)
    assert (sent(messages), findings(messages)) == ([SHOW, CONFIRM], [])


def test_many_connections_at_once_keep_apart_and_in_order(read):
    net = Network(step=0.00001)
    ends = [net.connect(client_port=40000 + n, server=f"192.0.2.{10 + n}") for n in range(100)]
    for part in (slice(0, 6), slice(6, None)):
        for address, (plc, _) in enumerate(ends):
            plc.send(show(address)[part])
    for address, (_, unit) in enumerate(ends):
        unit.send(confirm(address))
    messages = read(net)
    assert sent(messages) == [*map(show, range(100)), *map(confirm, range(100))]
    assert findings(messages) == []


def test_past_4096_connections_the_oldest_goes_with_a_note(read):
    net = Network(step=0.00001)
    for n in range(4098):
        net.connect(client_port=20000 + n, handshake=False)[0].send(SHOW)
    messages = read(net)
    assert len(sent(messages)) == 4098
    assert [m["frame"] for m in messages if "capture.limit" in findings([m])] == [1, 2]


def test_past_8_mib_out_of_order_the_hole_is_given_up_with_a_note(tmp_path):
    net = Network(step=0.00001)
    plc, unit = net.connect()
    plc.send(SHOW)
    unit.hold(PRESS)
    unit.send(PRESS * 12000)
    segment = net.events[-1][1]
    for _ in range(145):
        net.add(segment[:38] + struct.pack(">I", unit.sequence) + segment[42:])
        unit.sequence += 60000
    (tmp_path / "net.pcap").write_bytes(net.pcap())
    verdict = busproof("check", tmp_path / "net.pcap").stdout
    assert "# note capture.limit (1," in verdict and "8 MiB" in verdict
    assert f"; {1 + 146 * 12000} frames" in verdict


def test_a_snapped_packet_is_a_loss(read):
    net = Network()
    plc, unit = net.connect()
    plc.send(show(4) + show(5) + show(6))
    unit.send(confirm(4) + confirm(5) + confirm(6))
    plc.send(show(5))
    unit.send(confirm(5))
    snapped = net.pcap()[:24] + b"".join(
        struct.pack("<IIII", 1, n, len(data[:64]), len(data)) + data[:64]
        for n, (_, data) in enumerate(net.events))
    messages = read(snapped)
    assert sent(messages) == [show(4), show(5)[:6], *map(confirm, (4, 5, 6)), show(5), confirm(5)]
    assert "capture.loss" in findings(messages)
    assert findings(messages, "warning", "error") == []


def talk(net, port, **options):
    plc, unit = net.connect(port=port, **options)
    for address in range(4, 10):
        plc.send(show(address))
        unit.send(confirm(address))


@pytest.mark.parametrize("handshake", [True, False])
@pytest.mark.parametrize("port", [502, 60000])
def test_mipick_is_found_on_any_port_by_its_content(read, port, handshake):
    net = Network()
    talk(net, port, handshake=handshake)
    messages = read(net)
    assert [m["from"] for m in messages] == ["controller", "device"] * 6
    assert findings(messages) == []


def test_port_and_protocol_decode_what_is_too_little_to_detect(read):
    net = Network()
    net.connect(port=4001)[0].send("04 02 77 00")
    assert read(net) == []
    assert sent(read(net, "--port", 4001, "-p", "mipick")) == ["04027700"]


def test_foreign_traffic_on_port_10001_is_left_out_and_named(tmp_path):
    net = Network()
    client, server = net.connect(server="192.0.2.9")
    for _ in range(40):
        client.send(b"\x01I20100\r\n")
        server.send(b"TANK 1  DIESEL  VOLUME 5329 GALLONS  HEIGHT 48.97 INCHES\r\n")
    talk(net, 10001, client_port=50000)
    path = tmp_path / "net.pcap"
    path.write_bytes(net.pcap())
    assert {m["link"] for m in decode(path)} == {"192.0.2.2:10001"}
    said = busproof("decode", path).stderr
    assert "192.0.2.9:10001" in said and "-p PROTOCOL" in said
    assert "left out 80 of 98 packets" in said


@pytest.mark.parametrize("master_is_server", [False, True])
def test_a_serial_protocol_is_found_behind_a_device_server(read, master_is_server):
    net = Network()
    master, line = net.connect(port=4001)[::-1 if master_is_server else 1]
    for _ in range(8):
        master.send("10 08 02 49 53 16")
        line.send("10 02 08")
        line.send("00 0A 16")
    messages = read(net)
    assert [(m["protocol"], m["profibus.da"]) for m in messages] == [
        ("profibus", 8), ("profibus", 2)] * 8
    assert [m["from"] for m in messages] == ["controller", "device"] * 8
    assert findings(messages, "warning", "error") == []


def sikonetz5(command, address, parameter, word, value):
    body = struct.pack(">BBBHi", command, address, parameter, word, value)
    return body + bytes([functools.reduce(operator.xor, body)])


@pytest.mark.parametrize("master_is_server", [False, True])
@pytest.mark.parametrize("opening", ["broadcast", "reply"])
def test_the_sides_are_found_where_requests_look_like_replies(read, master_is_server, opening):
    net = Network(step=0.01)
    master, line = net.connect(port=4001, handshake=opening == "broadcast")[
        ::-1 if master_is_server else 1]
    if opening == "broadcast":
        master.send(sikonetz5(2, 0, 0xFF, 0, 5))
        master.send(sikonetz5(1, 1, 0xFF, 0, 5), after=0.1)
    line.send(sikonetz5(1, 1, 0xFF, 1, 5))
    for address in [1, 2, 3] * 8:
        master.send(sikonetz5(0, address, 0xFE, 0, 0), after=0.1)
        line.send(sikonetz5(0, address, 0xFE, 1, 512 + address))
    messages = read(net)
    assert [m["from"] for m in messages[-48:]] == ["controller", "device"] * 24
    assert findings(messages, "warning", "error") == []


@pytest.mark.parametrize("master_is_server", [False, True])
def test_a_faulty_bus_is_not_read_the_wrong_way_round_to_spare_it(read, master_is_server):
    net = Network()
    master, line = net.connect(port=4001)[::-1 if master_is_server else 1]
    for _ in range(12):
        master.send("10 08 02 49 53 16")
        line.send("10 02 08 00 0A 16")
        line.send("10 02 08 00 0A 16")
    assert findings(read(net), "error") == ["profibus.unsolicited"] * 12


def test_each_of_many_servers_is_still_known_at_its_next_connection(read):
    net, servers = Network(step=0.0001), [f"10.2.{n // 250}.{n % 250}" for n in range(600)]
    for server in servers:
        talk(net, 502, server=server)
    for server in servers:
        net.connect(port=502, server=server, client_port=50000)[0].send("04 02 77 00")
    assert sent(read(net)).count("04027700") == len(servers)


@pytest.mark.parametrize("flags", [[], ["-p", "profibus", "--port", 4001]])
def test_a_device_server_may_only_listen_to_both_sides(read, flags):
    net = Network()
    tap = net.connect(port=4001)[1]
    for _ in range(8):
        tap.send("10 08 02 49 53 16 10 02 08 00 0A 16")
    assert [m["from"] for m in read(net, *flags)] == ["controller", "device"] * 8
