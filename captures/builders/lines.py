"""Traffic on serial lines and on CAN, as text logs and as pcap files."""
import struct

from . import files
from .files import octets


class SerialLine(files.Timeline):
    """Chunks on a serial line. `ninth` lists the positions of the bytes with a ninth bit."""

    def __init__(self, step=0.005):
        super().__init__(step)
        self.comments = {}

    def controller(self, data, after=None, ninth=None):
        self.add((">", octets(data), ninth), after)

    def device(self, data, after=None, ninth=None):
        self.add(("<", octets(data), ninth), after)

    def anyone(self, data, after=None, ninth=None):
        self.add(("", octets(data), ninth), after)

    def comment(self, text):
        """A comment in the hex log, before the next chunk."""
        self.comments.setdefault(len(self.events), []).append(f"# {text}")

    def hex_log(self, times=True, directions=True):
        lines = ["# Generated; see make.py."]
        for index, (time, (direction, data, ninth)) in enumerate(self.events):
            words = [f"{time:.6f}"] if times else []
            words += [direction] if directions and direction else []
            words += [f"{byte:02X}" if ninth is None else f"{int(place in ninth)}{byte:02X}"
                      for place, byte in enumerate(data)]
            lines += self.comments.get(index, []) + [" ".join(words)]
        return "\n".join(lines) + "\n"

    def raw(self):
        return b"".join(data for _, (_, data, _) in self.events)

    def pcap(self, link_type=files.PROFIBUS):
        """One record a chunk with no header, as link type 257 and the USER types have it."""
        return files.pcap(link_type, [(time, data) for time, (_, data, _) in self.events])

    def stored(self, protocol, address, model, **settings):
        """Version 1 of busproof's own format (docs/formats.md), which names a device. Each chunk
        must be one whole frame."""
        words = [model, *(str(word) for pair in settings.items() for word in pair), ""]
        device = struct.pack(">H", address) + "".join(f"{word}\0" for word in words).encode()
        options = b"".join(struct.pack(">BH", kind, len(value)) + value
                           for kind, value in [(1, protocol.encode()), (4, device)])
        tags, whole, serial, tolerance = b"\0\x0c\0\x08busproof\0\0\0\0", 0x04, 1, 30000
        return files.pcap(files.EXPORTED_PDU, [
            (time, tags + struct.pack(">BBHBxBx4xI", 1, whole, 16 + len(options),
                                      ["", ">", "<"].index(direction), serial, tolerance)
             + options + data) for time, (direction, data, _) in self.events])


class CanBus(files.Timeline):
    """CAN frames. An identifier may carry SocketCAN's flags."""

    EXTENDED, REMOTE, ERROR = 0x80000000, 0x40000000, 0x20000000

    def __init__(self, step=0.002):
        super().__init__(step)

    def frame(self, identifier, data=b"", after=None):
        self.add((identifier, octets(data)), after)

    def candump(self):
        """The format of `candump -l`."""
        lines = []
        for time, (identifier, data) in self.events:
            digits = 8 if identifier & (self.EXTENDED | self.ERROR) else 3
            number = identifier & ~(self.EXTENDED | self.REMOTE)
            payload = "R" if identifier & self.REMOTE else data.hex().upper()
            seconds, fraction = divmod(files.microseconds(time), 10**6)
            lines.append(f"({seconds}.{fraction:06}) can0 {number:0{digits}X}#{payload}\n")
        return "".join(lines)

    def pcap(self):
        return files.pcap(files.SOCKETCAN, [
            (time, struct.pack(">IB3x8s", identifier, len(data), data))
            for time, (identifier, data) in self.events])
