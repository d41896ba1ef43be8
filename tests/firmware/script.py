"""The input and the output of the programs in this folder; see script.h."""
import struct

BEGIN, CHUNK, COMMAND = range(3)
FRAME, TEXT, VALUE = range(3)


def step(kind, time=0, data=b"", marks=b"", baud=0, parity=0, sender=0, flags=0, port=0):
    return struct.pack("<qIH6B4x", time, baud, len(data), kind, parity, sender, flags, port,
                       bool(marks)) + data + marks


def command(time, text):
    return step(COMMAND, time, text.encode() + b"\0")


def logged(log, kind):
    at = 0
    while at < len(log):
        found, size = struct.unpack_from("<BH", log, at)
        at += 3 + size
        if found == kind:
            yield log[at - size:at]


def words(*telegrams):
    """Telegrams of the nine-bit bus for board.c. Only the address word has its ninth bit set."""
    return b"".join(struct.pack("<H", byte | (at == 0) << 8)
                    for telegram in telegrams for at, byte in enumerate(bytes.fromhex(telegram)))
