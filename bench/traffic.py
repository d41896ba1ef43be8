"""Long generated captures of sound traffic. Each protocol is a cycle of (from controller, bytes)
that is repeated up to the wanted number of packets."""
import binascii
import itertools
import struct

from builders import Network, SerialLine
from profibus import frames

MICROSECONDS_APART = 1000


def mipick():
    """Sixteen displays are set and confirm, and their buttons are pressed."""
    for value, address in itertools.product(range(100), range(1, 17)):
        yield True, bytes([address, 6, 0x49, *b"%02d" % value, 0, 0, 0])
        yield False, bytes([address, 1, 0x49])
        if value % 4 == 0:
            yield False, bytes([address, 3, 0, 1, value])


def modbus():
    """Reads of one holding register, with messages about as small as mipick's."""
    for number in range(2000):
        yield True, struct.pack(">HHHBBHH", number, 0, 6, 1, 3, number % 16, 1)
        yield False, struct.pack(">HHHBBBH", number, 0, 5, 1, 3, 2, number)


def sikonetz():
    """A master polls the positions of eight slaves."""
    def sealed(*body):
        return bytes(body) + struct.pack(">H", binascii.crc_hqx(bytes(body), 0))
    for position, address in itertools.product(range(250), range(1, 9)):
        yield True, sealed(0x80 | address, 0x16)
        yield False, sealed(address, 0x16, position, address, 0)


def profibus():
    """A master passes itself the token and exchanges changing data with eight slaves."""
    for turn in range(200):
        yield True, frames.token(2, 2)
        for slave in range(8, 16):
            data = bytes([turn, slave, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8])
            yield True, frames.frame(slave, 2, 0x7D if turn % 2 else 0x5D, data)
            yield False, frames.frame(2, slave, 0x08, data[:6])


def siebert():
    """Texts and variables for a display on RS232."""
    for value in range(1000):
        yield True, b"$M1Temp. $VS$VS$VS C\r\n" if value % 50 == 0 else b"$VE%03d\r\n" % value
        yield True, b"$VP0\r\n"


def devicenet():
    """A master polls eight slaves."""
    for value, mac in itertools.product(range(250), range(1, 9)):
        yield True, struct.pack(">H", 0x405 | mac << 3) + bytes([value, 0, 0, 0])
        yield False, struct.pack(">H", 0x3C0 | mac) + bytes([value, mac])


def repeated(cycle, count):
    return itertools.islice(itertools.cycle(cycle), count)


def write_tcp(path, cycle, count, port):
    """One connection. Only the handshake has TCP checksums, which none of the programs checks."""
    net = Network()
    ends = net.connect(port=port)
    handshake = net.pcap()
    sequences = [end.sequence for end in ends]
    steps = []
    for from_controller, data in cycle:
        ends[not from_controller].send(data)
        packet = net.events[-1][1]
        steps.append((not from_controller, len(data), len(packet), packet[:38], packet[46:]))
    start = struct.unpack_from("<I", handshake, 24)[0] + 1
    with open(path, "wb") as file:
        file.write(handshake)
        for n, (side, size, whole, head, tail) in enumerate(repeated(steps, count - 3)):
            seconds, fraction = divmod(n * MICROSECONDS_APART, 10**6)
            file.write(struct.pack("<IIII", start + seconds, fraction, whole, whole) + head
                       + struct.pack(">II", sequences[side], sequences[not side]) + tail)
            sequences[side] += size


def write_log(path, cycle, count, is_can):
    if is_can:
        form = "(%.3f) can0 %s\n"
        texts = [f"{data[:2].hex()[1:]}#{data[2:].hex()}" for _, data in cycle]
    else:
        form = "%.3f %s\n"
        texts = [f"{'>' if from_controller else '<'} {data.hex(' ')}"
                 for from_controller, data in cycle]
    with open(path, "w") as file:
        file.writelines(form % (n * MICROSECONDS_APART / 10**6, text)
                        for n, text in enumerate(repeated(texts, count)))


def profibus_start_up(slave, ident, configuration):
    """The master's requests that bring a slave into data exchange, and the dialogue after them."""
    line = SerialLine()
    dialogue = frames.Dialogue(line, 2, slave, ident)
    dialogue.start(configuration, flags=0x80)
    return [data for _, (direction, data, _) in line.events if direction == ">"], dialogue
