"""TCP connections over IPv4 or IPv6 on Ethernet, between addresses kept for documentation."""
import ipaddress
import struct

from . import files
from .files import octets

FIN, SYN, RST, PSH, ACK = 0x01, 0x02, 0x04, 0x08, 0x10
TCP = 6
SHORTEST_FRAME = 60


def checksum(data):
    total = sum(struct.unpack(f">{(len(data) + 1) // 2}H", data + bytes(len(data) % 2)))
    while total > 0xFFFF:
        total = (total & 0xFFFF) + (total >> 16)
    return struct.pack(">H", total ^ 0xFFFF)


def ip_packet(source, destination, segment):
    """The EtherType and the packet, with the segment's checksum filled in."""
    addresses = source.packed + destination.packed
    pseudo_header = addresses + struct.pack(">HH", TCP, len(segment))
    segment = segment[:16] + checksum(pseudo_header + segment) + segment[18:]
    if source.version == 6:
        return 0x86DD, struct.pack(">IHBB", 6 << 28, len(segment), TCP, 64) + addresses + segment
    head = struct.pack(">BBHHHBB", 0x45, 0, 20 + len(segment), 0, 0x4000, 64, TCP)
    return 0x0800, head + checksum(head + addresses) + addresses + segment


class Network(files.Timeline):
    """All that a sniffer on one Ethernet sees. Short frames are padded, as on a real wire."""

    def __init__(self, step=0.002, vlan=None):
        super().__init__(step)
        self.vlan = vlan

    def connect(self, port=10001, client_port=49152, client="192.0.2.1", server="192.0.2.2",
                sequences=(1000, 5000), handshake=True):
        """Returns the client's end and the server's. `sequences` are their initial numbers."""
        near = End(self, client, client_port, sequences[0])
        far = End(self, server, port, sequences[1])
        near.peer, far.peer = far, near
        if handshake:
            near.control(SYN)
            far.control(SYN | ACK, after=0.0002)
            near.control(ACK, after=0.0001)
        return near, far

    def carry(self, source, destination, segment, after):
        kind, packet = ip_packet(source, destination, segment)
        macs = b"".join(b"\x02\x00\x00\x00" + each.packed[-2:] for each in (destination, source))
        tag = b"" if self.vlan is None else struct.pack(">HH", 0x8100, self.vlan)
        self.add((macs + tag + struct.pack(">H", kind) + packet).ljust(SHORTEST_FRAME, b"\0"),
                 after)

    def pcap(self):
        return files.pcap(files.ETHERNET, self.events)

    def pcapng(self):
        return files.pcapng(files.ETHERNET, self.events)


class End:
    """One end of a connection."""

    def __init__(self, network, address, port, sequence):
        self.network, self.address, self.port = network, ipaddress.ip_address(address), port
        self.sequence = sequence
        self.peer = None

    def send(self, data, after=None):
        """Sends one segment, and returns it for `transmit` to repeat."""
        segment = self.hold(data)
        self.transmit(segment, after)
        return segment

    def hold(self, data):
        """Numbers a segment that the capture shows later, through `transmit`, or never."""
        segment = (self.sequence, octets(data))
        self.sequence += len(segment[1])
        return segment

    def transmit(self, segment, after=None, flags=PSH | ACK, acknowledged=None):
        """Puts a pair of sequence number and bytes on the wire. Unless told otherwise, it
        acknowledges all that the peer has numbered."""
        sequence, data = segment
        if acknowledged is None:
            acknowledged = self.peer.sequence if flags & ACK else 0
        header = struct.pack(">HHIIBBHHH", self.port, self.peer.port, sequence % 2**32,
                             acknowledged % 2**32, 5 << 4, flags, 8192, 0, 0)
        self.network.carry(self.address, self.peer.address, header + data, after)

    def control(self, flags, after=None):
        self.transmit((self.sequence, b""), after, flags)
        self.sequence += bool(flags & (SYN | FIN))

    def acknowledge(self, after=None):
        self.control(ACK, after)

    def close(self, after=None):
        self.control(FIN | ACK, after)
        self.peer.control(FIN | ACK, after=0.0002)
        self.control(ACK, after=0.0001)

    def reset(self, after=None):
        self.control(RST | ACK, after)
