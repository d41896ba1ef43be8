"""DeviceNet traffic, built from the connection set's frame formats and the SX602's manual."""
import struct

from builders import CanBus, capture

GET, SET, RESET, ALLOCATE, RELEASE = 0x0E, 0x10, 0x05, 0x4B, 0x4C
PATHS = ["<BB", "<BH", "<HH", "<HB"]


def word(number):
    return struct.pack("<H", number)


def fragments(data, stride):
    """Each part with its fragment byte."""
    parts = [data[at:at + stride] for at in range(0, len(data), stride)]
    types = [0x00] + [0x40] * (len(parts) - 2) + [0x80]
    return [bytes([kind | count % 64]) + part
            for count, (kind, part) in enumerate(zip(types, parts))]


class Slave:
    """A slave and its master."""

    def __init__(self, bus, mac, master=1, body_format=0):
        self.bus, self.mac, self.master, self.body_format = bus, mac, master, body_format
        self.toggle = 0

    def group_2(self, message):
        return 0x400 + 8 * self.mac + message

    def check(self, vendor, serial, answer=False, after=None):
        self.bus.frame(self.group_2(7), struct.pack("<BHI", 0x80 * answer, vendor, serial), after)

    def explicit(self, sender, receiver, body):
        if len(body) < 8:
            self.bus.frame(self.group_2(sender), bytes([self.master]) + body)
            return
        header = bytes([0x80 | self.master])
        for part in fragments(body, 6):
            self.bus.frame(self.group_2(sender), header + part)
            self.bus.frame(self.group_2(receiver), header + bytes([0xC0 | part[0], 0]))

    def request(self, service, class_id, instance, data=b""):
        path = struct.pack(PATHS[self.body_format], class_id, instance)
        self.explicit(4, 3, bytes([service]) + path + data)

    def respond(self, service, data=b""):
        self.explicit(3, 4, bytes([0x80 | service]) + data)

    def refuse(self, general, additional=0xFF):
        self.respond(0x14, bytes([general, additional]))

    def unconnected(self, service, *data):
        self.bus.frame(self.group_2(6), bytes([self.master, service, 3, 1, *data]))

    def allocate(self, choice):
        self.unconnected(ALLOCATE, choice, self.master)
        self.respond(ALLOCATE, bytes([self.body_format]))

    def release(self, choice):
        self.unconnected(RELEASE, choice)
        self.respond(RELEASE)

    def get(self, class_id, instance, attribute, value):
        self.request(GET, class_id, instance, bytes([attribute]))
        self.respond(GET, value)

    def rate(self, instance, milliseconds):
        self.request(SET, 5, instance, b"\x09" + word(milliseconds))
        self.respond(SET, word(milliseconds))

    def start(self, outputs, inputs, milliseconds):
        self.get(5, 2, 7, word(inputs))
        self.get(5, 2, 8, word(outputs))
        self.rate(2, milliseconds)

    def io(self, identifier, data, after=None):
        for index, part in enumerate([data] if len(data) <= 8 else fragments(data, 7)):
            self.bus.frame(identifier, part, after if index == 0 else 0.001)

    def poll(self, outputs, inputs=None, after=0.01):
        self.io(self.group_2(5), outputs, after)
        if inputs is not None:
            self.io(0x3C0 + self.mac, inputs)

    def show(self, text, size=20):
        """The SX602's handshake: data, then TxHS; RxHS follows a cycle later."""
        for at in range(0, len(text), size - 1):
            data = text[at:at + size - 1].ljust(size - 1, b"\0")
            before, self.toggle = self.toggle, self.toggle ^ 1
            for tx, rx in [(before, before), (self.toggle, before), (self.toggle, self.toggle)]:
                self.poll(bytes([tx]) + data, bytes([rx << 7]))


def display_start_up():
    bus = CanBus()
    display = Slave(bus, 5)
    display.check(90, 0x00A1B2C3)
    display.check(90, 0x00A1B2C3, after=0.949)
    bus.wait(1.2)
    display.allocate(0x03)
    for attribute, value in [(1, word(90)), (2, word(12)), (3, word(12)), (4, b"\1\1"),
                             (6, struct.pack("<I", 0x00A1B2C3)), (7, b"\x12AnyBus-S DeviceNet")]:
        display.get(1, 1, attribute, value)
    display.start(20, 1, 100)
    display.get(5, 2, 1, b"\3")
    display.get(3, 1, 5, b"\3\1")
    for _ in range(3):
        display.poll(bytes(20), b"\0")
    display.show(b"Line 3 stopped: refill the hopper at station 12, then reset.\r")
    display.poll(b"", b"\0")
    display.release(0x03)
    return bus


@capture("sx602-text.candump")
def text_as_log():
    """An SX602 goes online, is started, and gets 60 characters through 20-byte outputs."""
    return display_start_up().candump()


@capture("sx602-text.pcap")
def text_as_pcap():
    """The same as a SocketCAN capture."""
    return display_start_up().pcap()


@capture("connections.pcap")
def connections():
    """Strobe, change of state, 16/16, errors, and a connection opened through group 3."""
    bus = CanBus()
    sensor = Slave(bus, 9, body_format=2)
    sensor.allocate(0x15)
    sensor.rate(3, 500)
    sensor.get(5, 4, 7, word(10))
    sensor.rate(4, 1000)
    for value in (1, 1, 2):
        bus.frame(0x400 + 8 * 1, bytes(8), after=0.05)
        bus.frame(0x380 + 9, bytes([value]))
        sensor.io(0x340 + 9, bytes([value] * 10))
        bus.frame(sensor.group_2(2))
    sensor.request(GET, 0x64, 1, b"\1")
    sensor.refuse(0x16)
    sensor.request(SET, 1, 1, b"\1" + word(1))
    sensor.refuse(0x0E)
    sensor.release(0x15)

    bus.frame(0x780 + 62, "0C 4B 00 34")
    bus.frame(0x740 + 12, "3E CB 00 03 0A 00")
    bus.frame(0x700 + 62, "0C 0E 01 01 07")
    bus.frame(0x6C0 + 12, b"\xBE\x00\x8E\x07Valv")
    bus.frame(0x700 + 62, "8C C0 00")
    bus.frame(0x6C0 + 12, b"\xBE\x81e 4")
    bus.frame(0x700 + 62, "8C C1 00")
    bus.frame(0x780 + 62, "0C 4C 0A 00")
    bus.frame(0x740 + 12, "3E CC")
    bus.frame(0x7EF, "3E 2F 00 01 00 00 00")
    return bus.pcap()


@capture("late-start.candump")
def late_start():
    """A capture that starts among a poll's fragments, and a slave that then drops out."""
    bus = CanBus()
    drive = Slave(bus, 3)
    for part in fragments(bytes(range(16)), 7)[1:]:
        bus.frame(drive.group_2(5), part)
    bus.frame(0x3C0 + 3, "01 02")
    for _ in range(4):
        drive.poll(bytes(range(16)), b"\1\2", after=0.4)
    bus.frame(drive.group_2(4), "01 0E 64 01 00 03")
    drive.respond(GET, word(1450))
    drive.poll(bytes(range(16)), after=0.3)
    for _ in range(3):
        drive.poll(bytes(range(16)), after=0.4)
    return bus.candump()


@capture("faults.candump")
def faults():
    """What goes wrong on a bus: on the master's side, the slaves' and the line."""
    bus = CanBus()
    owned, absent, slave = Slave(bus, 4), Slave(bus, 7), Slave(bus, 2)
    owned.unconnected(ALLOCATE, 0x03, 1)
    owned.refuse(0x0C, 0x01)
    absent.unconnected(ALLOCATE, 0x03, 1)
    bus.wait(1.5)
    slave.unconnected(ALLOCATE, 0x31, 1)
    slave.refuse(0x09, 0x02)
    slave.allocate(0x03)
    slave.poll(b"")
    slave.start(16, 1, 50)
    slave.poll(bytes(16), b"\0")
    slave.poll(bytes(18))
    for part in fragments(bytes(16), 7)[::2]:
        bus.frame(slave.group_2(5), part)
    slave.poll(bytes(16), b"\0\0")
    slave.poll(bytes(16), after=0.5)
    slave.get(1, 1, 1, word(47))
    slave.respond(GET, word(47))
    slave.check(47, 2, after=0.5)
    slave.check(47, 1, answer=True)
    bus.frame(0x7F1, "00")
    bus.frame(bus.EXTENDED | 0x18FEF100, "01 02 03")
    bus.frame(bus.ERROR | 0x88, "00 00 04 00 00 00 00 00")
    return bus.candump()
