"""mipick on PROFIBUS DP: master 2, and a unit at its factory address with 16 bytes each way."""
from builders import SerialLine, capture
from profibus.frames import Dialogue

from .messages import (ALL_MEMBERS, BROADCAST, HIGH_MEMBERS, VERSION, confirm, event, members,
                       message, show)

AREA = 16


class Unit:
    """Both areas, which stay as they are until a side changes them."""

    def __init__(self):
        self.line = SerialLine()
        self.bus = Dialogue(self.line, master=2, slave=3, ident=0x05D0)
        self.bus.offer("3F", flags=0x80)
        self.bus.diagnose("00 04 00")
        self.tbk = self.qbs = self.qbk = self.tbs = 0
        self.commands = self.status = b""
        self.cycle()

    def cycle(self):
        outputs = bytes([self.tbk, self.qbs, len(self.commands)]) + self.commands
        inputs = bytes([self.qbk, self.tbs, len(self.status)]) + self.status
        self.bus.exchange(outputs.ljust(AREA, b"\0"), inputs.ljust(AREA, b"\0"))

    def offer(self, commands, step=1):
        self.commands, self.tbk = commands, self.tbk + step
        self.cycle()

    def command(self, commands, step=1):
        self.offer(commands, step)
        self.qbk = self.tbk
        self.cycle()

    def announce(self, status):
        self.status, self.tbs = status, self.tbs + 1
        self.cycle()

    def fetch(self):
        self.qbs = self.tbs
        self.cycle()

    def report(self, status):
        self.announce(status)
        self.fetch()


@capture("dp.hex")
def sound():
    """The manual's examples in the two areas, then batches of several messages."""
    unit = Unit()
    unit.command(bytes.fromhex("04 05 33 31 32 00 00"))
    unit.report(bytes.fromhex("04 01 33"))
    unit.line.wait(0.5)
    unit.report(bytes.fromhex("04 03 00 01 0C"))
    unit.command(message(BROADCAST, ALL_MEMBERS))
    unit.report(members(4, 5, 6))
    unit.report(members(half=HIGH_MEMBERS))
    unit.command(show(5, "34") + message(6, 0x02))
    unit.report(confirm(6, 0x02) + confirm(5))
    return unit.line.hex_log()


@capture("dp-faults.hex")
def faults():
    """A PLC that skips a toggle, asks for more than fits, fetches late and toggles early."""
    unit = Unit()
    unit.command(show(5, "12"), step=2)
    unit.report(confirm(5))
    unit.command(message(5, VERSION))
    unit.announce(event(5, 0x01, 12))
    for _ in range(3):
        unit.line.wait(0.8)
        unit.cycle()
    unit.fetch()
    unit.offer(show(6, "34"))
    unit.command(show(7, "56"))
    return unit.line.hex_log()
