"""Ptys, sockets and traffic for the tests of `sim` and `sniff`."""
import fcntl
import json
import os
import select
import socket
import struct
import termios
import time
import tty

from product import PATIENCE, read_line

TCGETS2 = 0x802C542A


class Port:
    """A pty: the program opens `path`, and the test is the bus at `master`."""

    def __init__(self, link=None, raw=True):
        self.master, self.slave = os.openpty()
        self.path = os.ttyname(self.slave)
        if raw:
            tty.setraw(self.slave)
        if link:
            link.unlink(missing_ok=True)
            link.symlink_to(self.path)

    def send(self, data):
        while data:
            assert select.select([], [self.master], [], PATIENCE)[1], "nobody reads the pty"
            data = data[os.write(self.master, data[:1024]):]

    def unread(self):
        return struct.unpack("i", fcntl.ioctl(self.slave, termios.FIONREAD, bytes(4)))[0]

    def settings(self):
        return fcntl.ioctl(self.slave, TCGETS2, bytes(44))

    def rate(self):
        return struct.unpack("I", self.settings()[-4:])[0]

    def unplug(self):
        if self.master is not None:
            os.close(self.master)
            os.close(self.slave)
        self.master = None


class Control:
    """A client of the control socket."""

    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(str(path))

    def ask(self, command):
        self.socket.sendall(command + b"\n" if isinstance(command, bytes)
                            else command.encode() + b"\n")
        return read_line(self.socket).removesuffix("\n")


def connect(port, host="127.0.0.1"):
    return socket.create_connection((host, port), timeout=PATIENCE)


def read_bytes(source, size):
    """Exactly `size` bytes from a descriptor or socket, or fewer if it closes."""
    descriptor = source if isinstance(source, int) else source.fileno()
    data = b""
    while len(data) < size:
        assert select.select([descriptor], [], [], PATIENCE)[0], f"only {data.hex(' ')} came"
        more = os.read(descriptor, size - len(data))
        if not more:
            break
        data += more
    return data


def read_until(source, wanted):
    """The bytes from a descriptor up to the first occurrence of `wanted`."""
    data = b""
    while not data.endswith(wanted):
        more = read_bytes(source, 1)
        assert more, f"{wanted!r} never came, only {data!r}"
        data += more
    return data


def until(condition):
    """Waits for something that no descriptor announces."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def told(running, words):
    """The next line on stderr that has these words."""
    while words not in (line := read_line(running.process.stderr)):
        assert line, f"it ended without saying {words!r}"
    return line


def shown(running, size):
    """Messages from `sniff --format json` until their bytes add up to `size`."""
    messages = []
    while len(wire_bytes(messages)) < size:
        line = read_line(running.process.stdout)
        assert line, f"it ended after {messages}"
        messages.append(json.loads(line))
    return messages


def ended(running):
    """The exit status and the rest of stderr, once the program has ended by itself."""
    running.process.wait(PATIENCE)
    return running.process.returncode, running.process.stderr.read().decode()


def wire_bytes(messages):
    return b"".join(bytes.fromhex(message["bytes"]) for message in messages)


def short_frame(destination, source, control):
    """A PROFIBUS frame without data: SD1, with the sum of its three bytes as check."""
    return bytes([0x10, destination, source, control, (destination + source + control) % 256, 0x16])


def polls(count, first=0):
    """Master 2 asks one station after another for its status, and each answers."""
    stations = (3 + (first + i) % 100 for i in range(count))
    return b"".join(short_frame(each, 2, 0x49) + short_frame(2, each, 0x00) for each in stations)
