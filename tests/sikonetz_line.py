"""A SIKONETZ master and a tapped cable that owe nothing to the product."""
import os
import select
import threading

import serial

from product import PATIENCE
from wires import Port


def crc(data):
    register = 0
    for byte in data:
        register ^= byte << 8
        for _ in range(8):
            register = (register << 1 ^ (0x1021 if register & 0x8000 else 0)) & 0xFFFF
    return register.to_bytes(2, "big")


def xor(data):
    total = 0
    for byte in data:
        total ^= byte
    return bytes([total])


CHECKS = {"sikonetz": crc, "sikonetz-fb": xor}


class Master:
    def __init__(self, path, protocol="sikonetz"):
        self.port = serial.Serial(str(path), 19200, timeout=PATIENCE)
        self.check = CHECKS[protocol]
        self.traffic = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.port.close()

    def ask(self, address, command, value=None):
        """The value of a long reply, or None for an acknowledgement."""
        body = (bytes([0x80 | address, command]) if value is None else
                bytes([address, command]) + value.to_bytes(3, "little", signed=True))
        self.port.write(body + self.check(body))
        first = self.port.read(1)
        reply = first + self.port.read(1 if first[0] & 0x80 else 4)
        check = self.port.read(len(self.check(b"")))
        self.traffic += body + self.check(body) + reply + check
        assert (reply[0] & 0x7F, reply[1], check) == (address, command, self.check(reply))
        return int.from_bytes(reply[2:], "little", signed=True) if reply[2:] else None


class Relay:
    """Joins `host` to a device's pty, and copies both directions to `tap`. With `echo` it is an
    adapter that hears itself."""

    def __init__(self, device_path, tap=None, echo=False):
        self.host, self.tap, self.echo = Port(), tap, echo
        self.device = os.open(device_path, os.O_RDWR | os.O_NOCTTY)
        self.stopping, self.stop = os.pipe()
        self.thread = threading.Thread(target=self.run, daemon=True)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *_):
        os.close(self.stop)
        self.thread.join()
        self.host.unplug()
        os.close(self.device)
        os.close(self.stopping)

    def run(self):
        ends = [self.host.master, self.device, self.stopping]
        while self.stopping not in (ready := select.select(ends, [], [])[0]):
            data = os.read(ready[0], 256)
            if self.tap:
                self.tap.send(data)
            if ready[0] == self.device or self.echo:
                self.host.send(data)
            if ready[0] != self.device:
                os.write(self.device, data)
