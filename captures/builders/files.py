"""The pcap and pcapng containers. A packet is a pair of its time and its bytes."""
import struct

ETHERNET = 1
SOCKETCAN = 227
EXPORTED_PDU = 252
PROFIBUS = 257

# Every capture begins at 2024-01-01 00:00:00 UTC, so that making it again changes no byte.
EPOCH = 1704067200
SNAP_LENGTH = 65535


def octets(data):
    """Bytes from hexadecimal text, or from anything else that bytes() takes."""
    return bytes.fromhex(data) if isinstance(data, str) else bytes(data)


def microseconds(time):
    return EPOCH * 10**6 + round(time * 10**6)


def pcap(link_type, packets):
    parts = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, SNAP_LENGTH, link_type)]
    for time, data in packets:
        parts += [struct.pack("<IIII", *divmod(microseconds(time), 10**6), len(data), len(data)),
                  data]
    return b"".join(parts)


def block(kind, body):
    body += bytes(-len(body) % 4)
    return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)


def pcapng(link_type, packets):
    parts = [block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1)),
             block(1, struct.pack("<HHI", link_type, 0, SNAP_LENGTH))]
    for time, data in packets:
        head = struct.pack("<IIIII", 0, *divmod(microseconds(time), 2**32), len(data), len(data))
        parts.append(block(6, head + data))
    return b"".join(parts)


class Timeline:
    """Events in order. Each comes `after` seconds behind the last, or `step` if that is None."""

    def __init__(self, step):
        self.step = step
        self.time = 0.0
        self.events = []

    def wait(self, seconds):
        self.time += seconds

    def add(self, event, after=None):
        if self.events:
            self.wait(self.step if after is None else after)
        self.events.append((self.time, event))
