"""A master's side and a display's side of the toggle handshake, on PROFIBUS and on DeviceNet."""
from builders import CanBus, SerialLine


class Handshake:
    """Cuts telegrams into segments. A subclass has `cycle(outputs, inputs)` for its bus."""

    def __init__(self, outputs):
        self.size = outputs
        self.tx = self.rx = 0
        self.data = b""

    def exchange(self, first=None, inputs=None):
        """One cycle, with the bytes that the handshake calls for unless others are given."""
        outputs = bytes([self.tx if first is None else first]) + self.data
        self.cycle(outputs.ljust(self.size, b"\0"),
                   bytes([self.rx << 7 if inputs is None else inputs]))

    def toggle(self, data):
        self.data = data
        self.tx ^= 1
        self.exchange()

    def acknowledge(self):
        self.rx = self.tx
        self.exchange()

    def send(self, telegram):
        for start in range(0, len(telegram), self.size - 1):
            self.toggle(telegram[start:start + self.size - 1])
            self.acknowledge()


class Profibus(Handshake):
    """Master 2 and one slave."""

    def __init__(self, outputs, address=8):
        super().__init__(outputs)
        self.line = SerialLine()
        self.address = address
        self.control = 0x6D

    @staticmethod
    def frame(*body):
        return bytes([0x68, len(body), len(body), 0x68, *body, sum(body) % 256, 0x16])

    def ask(self, data, answer, sap=None):
        bit, saps = (0x80, [sap, 62]) if sap else (0, [])
        self.line.controller(self.frame(self.address | bit, 2 | bit, self.control, *saps, *data))
        self.control = 0x7D if self.control == 0x5D else 0x5D
        self.line.device(self.frame(2 | bit, self.address | bit, 0x08, *saps[::-1], *answer)
                         if answer else b"\xE5")

    def start(self, ident, configuration):
        ident = ident.to_bytes(2, "big")
        self.ask(b"", b"\x02\x05\x00\xFF" + ident, sap=60)
        self.ask(b"\x80\x01\x01\x0B" + ident + b"\x00", b"", sap=61)
        self.ask(configuration, b"", sap=62)
        self.ask(b"", b"\x00\x04\x00\x02" + ident, sap=60)

    def cycle(self, outputs, inputs):
        self.ask(outputs, inputs)


class DeviceNet(Handshake):
    """Master 0 and an SX602 with a polled connection."""

    def __init__(self, outputs, mac=5):
        super().__init__(outputs)
        self.bus = CanBus()
        self.mac = mac

    def ask(self, request, response, message=4):
        self.bus.frame(0x400 + self.mac * 8 + message, b"\0" + request)
        self.bus.frame(0x400 + self.mac * 8 + 3, b"\0" + response)

    def start(self):
        self.ask(b"\x4B\x03\x01\x03\x00", b"\xCB\x00", message=6)
        for attribute, value in (1, 90), (2, 12), (3, 12):
            self.ask(bytes([0x0E, 1, 1, attribute]), bytes([0x8E, value, 0]))
        self.ask(b"\x0E\x05\x02\x07", b"\x8E\x01\x00")
        self.ask(b"\x0E\x05\x02\x08", b"\x8E" + self.size.to_bytes(2, "little"))
        self.ask(b"\x10\x05\x02\x09\xE8\x03", b"\x90\xE8\x03")

    def cycle(self, outputs, inputs):
        pieces = [outputs[start:start + 7] for start in range(0, len(outputs), 7)]
        for count, piece in enumerate(pieces):
            kind = 0x00 if count == 0 else 0x80 if count == len(pieces) - 1 else 0x40
            self.bus.frame(0x400 + self.mac * 8 + 5, bytes([kind | count]) + piece)
        self.bus.frame(0x3C0 + self.mac, inputs)
