"""Siebert displays on RS232, PROFIBUS and DeviceNet."""
from builders import SerialLine, capture

from .buses import DeviceNet, Profibus

SIXTY = b"Line 3 has stopped: the guard door at the second press open."
SX402, SX602 = 0x0AD7, 0x08B1


@capture("rs232.hex")
def rs232():
    """The manual's examples on an SX602's RS232 port, starting with a mask that is not known."""
    line = SerialLine(step=0.05)
    for telegram in (b"$VE99", b"$M1Temp. $VS$VS$VS \xF8C", b"$VP0", b"$VE172", b"$F1", b"$F0",
                     b"$B1", b"$B2", b"$B0", b"$T12", b"$HA", b"$SH204515", b"$SD200804", b"$SW5",
                     b"$DA $HH:$HM", b"Tank $A1$G0040", b"Note: $YLine 3 is running$CShift 2"):
        line.controller(telegram + b"\r\n")
    line.controller(b"$RH\r\n")
    line.comment("The manuals do not give the form of a reply.")
    line.device(b"20:45:15\r\n", after=0.012)
    line.controller(b"$E\r\n")
    return line.hex_log()


@capture("rs232-named.pcap")
def rs232_named():
    """A capture that names its display's size, so that wrapping and pages are known."""
    line = SerialLine(step=0.5)
    for telegram in b"Ready", b"Line 3 has stopped: the guard door at the second press is open.":
        line.controller(telegram + b"\r\n")
    return line.stored("siebert", 0, "sx602-rs232", width=20)


@capture("rs232-mistakes.hex")
def rs232_mistakes():
    """What programs get wrong in their telegrams, ending with one that has no ending."""
    line = SerialLine(step=0.05)
    for telegram in (b"$M1Ready", b"$G040", b"Price: 5$", b"$f1", b"Done$E", b"$M3Big", b"$VP256",
                     b"$SD310206", "172 °C".encode(), "Tür offen".encode("latin-1"),
                     b"\x02Framed\x03", b"$A1Fine$A0 again", b"$F1", b"$F0", b"$B0"):
        line.controller(telegram + b"\r")
    line.controller(b"Hello")
    return line.hex_log()


@capture("sx402.hex")
def sx402():
    """An SX402 with 8 output bytes starts, and gets a text of 60 characters and single lines."""
    bus = Profibus(outputs=8)
    bus.start(SX402, b"\x27\x10")
    bus.exchange()
    for telegram in SIXTY, b"$E", b"$L1Level", b"$L2$G040":
        bus.send(telegram + b"\r")
        bus.exchange()
    return bus.line.hex_log()


@capture("handshake-mistakes.hex")
def handshake_mistakes():
    """A program and an SX402 that each break the handshake in several ways."""
    bus = Profibus(outputs=16)
    bus.start(SX402, b"\x2F\x10")
    bus.exchange()
    bus.send(b"Pressure high\r")
    bus.line.comment("The buffer is not cleared.")
    bus.send(b"Ready\rre high\r")
    bus.line.comment("A second toggle before the acknowledgement.")
    bus.toggle(b"One\r")
    bus.toggle(b"Two\r")
    bus.line.comment("The toggle comes before the data.")
    bus.toggle(b"Two\r")
    bus.data = b"Three\r"
    bus.exchange()
    bus.acknowledge()
    bus.line.comment("Reserved bits on both sides, and an RxHS that changes by itself.")
    bus.exchange(first=bus.tx | 0x80)
    bus.exchange(inputs=bus.rx << 7 | 0x01)
    bus.exchange(inputs=(bus.rx ^ 1) << 7)
    bus.exchange()
    bus.line.comment("No ending.")
    bus.send(b"Forgotten")
    bus.line.wait(2.5)
    bus.exchange()
    return bus.line.hex_log()


@capture("quick-call.hex")
def quick_call():
    """An SX602 with two output bytes calls stored texts, dimmed, flashing, blanked and tested."""
    bus = Profibus(outputs=2)
    bus.start(SX602, b"\x21")
    for call in 0x0000, 0x000C, 0x000C, 0x1FFF, 0x2100, 0x6100, 0xC100:
        bus.cycle(call.to_bytes(2, "big"), b"")
    return bus.line.hex_log()


@capture("sx602-devicenet.candump")
def sx602_devicenet():
    """An SX602 with 20 output bytes, whose RxHS is 1 at the start, gets 60 characters."""
    bus = DeviceNet(outputs=20)
    bus.start()
    bus.rx = 1
    bus.exchange()
    bus.tx = 1
    bus.exchange()
    bus.send(SIXTY + b"\r")
    bus.exchange()
    return bus.bus.candump()
