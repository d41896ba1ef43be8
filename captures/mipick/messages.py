"""mipick messages, after microSYST's manual "mipick", version 1.30, sections 5.2 and 7."""

BROADCAST = 0xFF
R225, R324 = 0x49, 0x33
SHOW_ADDRESS, CLEAR, DEVICE_TYPE, LAMP_TEST, CONTENT, VERSION = range(1, 7)
ALL_MEMBERS, LOW_MEMBERS, HIGH_MEMBERS = 0xC0, 0xC1, 0xC2


def message(address, *data):
    return bytes([address, len(data), *data])


def show(address, digits, options=(0, 0, 0)):
    """An R225's control command; a point in `digits` belongs to the digit before it."""
    codes = []
    for character in digits:
        if character == ".":
            codes[-1] |= 0x80
        else:
            codes.append(ord(character))
    return message(address, R225, *codes, *options)


def confirm(address, command=R225, *data):
    return message(address, command, *data)


def event(address, status, *value):
    return message(address, 0, status, *value)


def members(*addresses, half=LOW_MEMBERS):
    bits = sum(1 << address % 64 for address in addresses)
    return message(BROADCAST, half, *bits.to_bytes(8, "little"))
