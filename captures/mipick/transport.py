"""Sound mipick traffic under each difficulty of TCP. None of it is a fault of either side.

Where there is one connection, it shows 11, 22, 33 and 44 on displays 1 to 4.
"""
from builders import Network, capture

from .messages import confirm, members, show

COMMANDS = [show(address, str(11 * address)) for address in (1, 2, 3, 4)]
CONFIRMATIONS = [confirm(address) for address in (1, 2, 3, 4)]
STREAM = b"".join(COMMANDS)


def opened(net, **options):
    plc, unit = net.connect(**options)
    unit.send(members(1, 2, 3, 4), after=0.04)
    return plc, unit


def exchange(plc, unit, *indexes):
    for index in indexes:
        plc.send(COMMANDS[index], after=0.05)
        unit.send(CONFIRMATIONS[index], after=0.012)


def confirmed(net, plc, unit):
    unit.send(b"".join(CONFIRMATIONS), after=0.012)
    plc.close(after=0.1)
    return net.pcap()


@capture("tcp-merged.pcap")
def merged():
    """Several messages in a segment, on a VLAN."""
    net = Network(vlan=7)
    plc, unit = opened(net)
    plc.send(STREAM)
    return confirmed(net, plc, unit)


@capture("tcp-split.pcap")
def split():
    """A message in single bytes, each padded by Ethernet, then cuts across messages."""
    net = Network()
    plc, unit = opened(net)
    cuts = [*range(9), 13, 17, 30, 32]
    for start, end in zip(cuts, cuts[1:]):
        plc.send(STREAM[start:end])
    return confirmed(net, plc, unit)


@capture("tcp-retransmitted.pcap")
def retransmitted():
    """Segments that come twice, one that overlaps old and new bytes, and a keep-alive."""
    net = Network()
    plc, unit = opened(net)
    plc.transmit(plc.send(STREAM[:8]), after=0.2)
    start, _ = plc.send(STREAM[8:19])
    plc.hold(STREAM[19:24])
    plc.transmit((start + 4, STREAM[12:24]), after=0.2)
    plc.transmit((plc.sequence - 1, b"\0"))
    plc.send(STREAM[24:])
    unit.transmit(unit.send(b"".join(CONFIRMATIONS), after=0.012), after=0.2)
    plc.close(after=0.1)
    return net.pcap()


@capture("tcp-reordered.pcap")
def reordered():
    """Four segments that arrive first, fourth, third and second, cut inside messages."""
    net = Network()
    plc, unit = opened(net)
    segments = [plc.hold(part) for part in (STREAM[:5], STREAM[5:14], STREAM[14:27], STREAM[27:])]
    for index in 0, 3, 2, 1:
        plc.transmit(segments[index], after=0.0005)
    return confirmed(net, plc, unit)


@capture("tcp-lost.pcap")
def lost():
    """The capture misses the second confirmation and the start of the third command."""
    net = Network()
    plc, unit = opened(net)
    exchange(plc, unit, 0)
    plc.send(COMMANDS[1], after=0.05)
    unit.hold(CONFIRMATIONS[1])
    plc.acknowledge(after=0.05)
    plc.hold(COMMANDS[2][:3])
    plc.send(COMMANDS[2][3:], after=2)
    unit.send(CONFIRMATIONS[2], after=0.012)
    exchange(plc, unit, 3)
    plc.close(after=2)
    return net.pcap()


@capture("tcp-wrapped.pcap")
def wrapped():
    """Both sequence numbers pass 2**32 inside a message, over IPv6."""
    net = Network()
    plc, unit = opened(net, sequences=(2**32 - 12, 2**32 - 17), client="2001:db8::1",
                       server="2001:db8::2")
    exchange(plc, unit, 0, 1, 2, 3)
    plc.close(after=0.1)
    return net.pcap()


@capture("tcp-mid-message.pcap")
def mid_message():
    """The capture begins inside the first command."""
    net = Network()
    plc, unit = net.connect(handshake=False)
    plc.send(COMMANDS[0][3:])
    unit.send(CONFIRMATIONS[0], after=0.012)
    exchange(plc, unit, 1, 2, 3)
    return net.pcap()


@capture("tcp-reused-port.pcap")
def reused_port():
    """A reset inside a message, and a new connection between the same ports."""
    net = Network()
    plc, unit = opened(net)
    exchange(plc, unit, 0)
    plc.send(COMMANDS[1])
    plc.send(COMMANDS[2][:4])
    plc.reset()
    net.wait(0.1)
    plc, unit = opened(net, sequences=(700, 90000))
    exchange(plc, unit, 1, 2, 3)
    plc.close(after=0.1)
    return net.pcap()


@capture("tcp-many.pcap")
def many():
    """Five units at once, with a command to the same address open on each."""
    net = Network()
    pairs = [opened(net, client_port=49152 + n, server=f"192.0.2.{10 + n}") for n in range(5)]
    for part in slice(0, 3), slice(3, None):
        for number, (plc, _) in enumerate(pairs):
            plc.send(show(1, f"0{number}")[part])
    for _, unit in reversed(pairs):
        unit.send(confirm(1))
    return net.pcap()


FOREIGN = [
    (b"GET /status HTTP/1.0\r\n\r\n", b"HTTP/1.0 200 OK\r\nContent-Length: 2\r\n\r\nok"),
    (b"\x01I20100\r\n", b"\x01\r\nI20100\r\nJAN  1, 2024 12:00 AM\r\n\r\nTANK 1  5329\r\n\x03"),
    ("01 03 00 00 00 02 C4 0B", "01 03 04 00 0A 01 02 5A 60"),
    ("00 01 00 00 00 06 01 03 00 00 00 02", "00 01 00 00 00 07 01 03 04 00 0A 01 02"),
    (b"SI\r\n", b"S S     12.345 kg\r\n"),
]


@capture("foreign.pcap")
def foreign():
    """Others on port 10001 (HTTP, a tank gauge, Modbus RTU and TCP, a scale), then one unit."""
    net = Network()
    for number, (request, reply) in enumerate(FOREIGN):
        client, server = net.connect(client_port=50000 + number, server=f"192.0.2.{20 + number}")
        for _ in range(3):
            client.send(request, after=0.05)
            server.send(reply, after=0.01)
        client.close()
    # One exchange of Modbus/TCP, whose first four bytes are also the shape of an event.
    client, server = net.connect(client_port=50100, server="192.0.2.30")
    client.send("00 02 00 00 00 06 01 04 00 08 00 01")
    server.send("00 02 00 00 00 05 01 04 02 00 0A")
    client.close()
    exchange(*opened(net), 0, 1, 2, 3)
    return net.pcap()
