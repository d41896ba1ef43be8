"""SIKONETZ telegrams, built from the MX08/2 manual's appendix A."""
import binascii
import functools
import operator
import struct


def with_crc(body):
    return body + struct.pack(">H", binascii.crc_hqx(body, 0))


def with_xor(body):
    return body + bytes([functools.reduce(operator.xor, body)])


def telegram(check, address, command, value=None):
    """Short without a value. Add 0x40 to the address for a broadcast."""
    if value is None:
        return check(bytes([0x80 | address, command]))
    return check(bytes([address, command]) + (value & 0xFFFFFF).to_bytes(3, "little"))


def five(command, node, parameter, word=0, value=0):
    return with_xor(struct.pack(">BBBHi", command, node, parameter, word, value))
