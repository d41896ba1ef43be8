"""mipick over TCP: what the manual describes, and what goes wrong."""
from builders import Network, SerialLine, capture

from . import dp, transport  # noqa: F401 (their recipes register themselves)
from .messages import (ALL_MEMBERS, BROADCAST, CLEAR, CONTENT, DEVICE_TYPE, HIGH_MEMBERS,
                       LAMP_TEST, LOW_MEMBERS, R225, R324, SHOW_ADDRESS, VERSION, confirm, event,
                       members, message, show)


def announce(unit, *addresses):
    unit.send(members(*(each for each in addresses if each < 64)), after=0.04)
    unit.send(members(*(each for each in addresses if each >= 64), half=HIGH_MEMBERS))


@capture("manual.pcap")
def manual():
    """The manual's worked examples: show 12 on an R324, its confirmation, a button press."""
    net = Network()
    plc, unit = net.connect()
    plc.send("04 05 33 31 32 00 00", after=0.1)
    unit.send("04 01 33", after=0.012)
    unit.send("04 03 00 01 0C", after=2.5)
    plc.close(after=0.5)
    return net.pcap()


@capture("manual.hex")
def manual_as_a_log():
    """The same examples as a terminal program would log them."""
    line = SerialLine()
    line.controller("FF 01 C1")
    line.device(members(4), after=0.02)
    line.controller("04 05 33 31 32 00 00", after=0.1)
    line.device("04 01 33", after=0.012)
    line.device("04 03 00 01 0C", after=2.5)
    return line.hex_log()


def general_commands(plc, unit):
    for request, reply in [([SHOW_ADDRESS], []), ([CLEAR], []), ([DEVICE_TYPE], [R225]),
                           ([LAMP_TEST, 1], []), ([LAMP_TEST, 0], []),
                           ([VERSION], b"HL0225-V1.30")]:
        plc.send(message(4, *request), after=0.05)
        unit.send(confirm(4, request[0], *reply), after=0.012)
    plc.send(message(BROADCAST, DEVICE_TYPE), after=0.05)
    unit.send(confirm(70, DEVICE_TYPE, R225) + confirm(4, DEVICE_TYPE, R225), after=0.015)
    unit.send(confirm(5, DEVICE_TYPE, R324), after=0.004)


def picks(plc, unit):
    """Each option of the R225, and each of its buttons pressed and held."""
    for digits, options, status, value in [
            ("12", (0x00, 0x03, 0x00), 0x01, 12), ("07", (0x12, 0x4C, 0x01), 0x04, 7),
            ("3.5", (0x64, 0x30, 0x02), 0x10, 99), ("98.", (0xC1, 0x00, 0x00), 0x02, 97),
            ("40", (0x80, 0x00, 0x00), 0x08, 40), ("01", (0x00, 0x00, 0x00), 0x20, 0)]:
        plc.send(show(4, digits, options), after=0.2)
        unit.send(confirm(4), after=0.011)
        unit.send(event(4, status, value), after=2.5)
    plc.send(show(70, "42"), after=0.2)
    unit.send(confirm(70), after=0.013)
    plc.send(message(70, CONTENT), after=0.05)
    unit.send(confirm(70, CONTENT, 42), after=0.012)


@capture("messages.pcapng")
def every_message():
    """Every kind of message, with no fault of either side."""
    net = Network()
    plc, unit = net.connect()
    announce(unit, 4, 5, 70)
    plc.send(message(BROADCAST, ALL_MEMBERS), after=0.1)
    announce(unit, 4, 5, 70)
    general_commands(plc, unit)
    picks(plc, unit)
    plc.send(message(5, R324, *b"34", 0, 0), after=0.1)
    unit.send(confirm(5, R324), after=0.012)
    plc.send(message(5, CONTENT), after=0.05)
    unit.send(confirm(5, CONTENT, *b"34"), after=0.012)
    unit.send(event(4, 0x40), after=1.5)
    unit.send(event(70, 0x80), after=0.3)
    unit.send(members(4, 5, 9), after=3)
    plc.send(message(9, 0x51, 1, 2, 3), after=0.1)
    unit.send(confirm(9, 0x51), after=0.012)
    for half, present in (LOW_MEMBERS, (4, 5, 9)), (HIGH_MEMBERS, (70,)):
        plc.send(message(BROADCAST, half), after=0.1)
        unit.send(members(*present, half=half), after=0.02)
    plc.close(after=0.5)
    return net.pcapng()


@capture("faults.pcap")
def faults():
    """A short shift: one sound pick, then two faults of the PLC and two of the unit."""
    net = Network()
    plc, unit = net.connect()
    unit.send(members(4, 5), after=0.04)
    plc.send(show(4, "12"), after=0.1)
    unit.send(confirm(4), after=0.012)
    unit.send(event(4, 0x01, 12), after=2.4)
    plc.send(show(5, "03"), after=0.3)
    plc.send(show(5, "04"), after=0.004)
    unit.send(confirm(5), after=0.008)
    unit.send(confirm(5), after=0.012)
    plc.send(show(4, "25", (0x08, 0, 0)), after=1.5)
    unit.send(confirm(4), after=0.011)
    unit.send(event(4, 0x01, 125), after=1.8)
    plc.send(show(5, "08"), after=0.2)
    plc.send(show(4, "01"), after=2)
    unit.send(confirm(4), after=0.012)
    plc.close(after=0.5)
    return net.pcap()


@capture("malformed.pcap")
def malformed():
    """Messages of a wrong shape, from either side."""
    net = Network()
    plc, unit = net.connect()
    announce(unit, 4, 5)
    for request, reply in [(show(4, "12"), confirm(4)), (show(4, "1A"), confirm(4)),
                           (message(4, R225, *b"12", 0), confirm(4)),
                           (message(4, LAMP_TEST, 2), confirm(4, LAMP_TEST)),
                           (message(5, CLEAR), confirm(5, SHOW_ADDRESS)),
                           (message(4, DEVICE_TYPE), confirm(4, DEVICE_TYPE)),
                           (message(4, VERSION), confirm(4, VERSION, *b"V1.30")),
                           (message(4, CONTENT), confirm(4, CONTENT, 100))]:
        plc.send(request, after=1.5)
        unit.send(reply, after=0.012)
    for stray in [event(4, 0), event(4, 0x01), event(4, 0x40, 3), confirm(9),
                  message(BROADCAST, LOW_MEMBERS, 0x30, 0, 0)]:
        unit.send(stray, after=0.3)
    plc.send(message(0x90, CLEAR), after=0.3)
    plc.send("04 00", after=0.3)
    plc.send(show(4, "12"), after=1.5)
    unit.send(confirm(4), after=0.012)
    plc.close(after=0.5)
    return net.pcap()
