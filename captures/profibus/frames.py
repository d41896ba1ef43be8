"""PROFIBUS DP frames, and a master that writes its dialogue with one slave to a line."""
from builders import octets

SHORT_ACK = b"\xE5"
SET_SLAVE_ADD, RD_INP, RD_OUTP, GLOBAL_CONTROL = 55, 56, 57, 58
GET_CFG, SLAVE_DIAG, SET_PRM, CHK_CFG = 59, 60, 61, 62


def frame(da, sa, fc, data=b"", saps=None, fixed=False):
    """SD1 without data, SD3 if `fixed`, and else SD2. `saps` is (DSAP, SSAP)."""
    extension = 0x80 if saps else 0
    body = bytes([da | extension, sa | extension, fc, *(saps or ())]) + octets(data)
    if len(body) == 3:
        head = [0x10]
    else:
        head = [0xA2] if fixed else [0x68, len(body), len(body), 0x68]
    return bytes(head) + body + bytes([sum(body) % 256, 0x16])


def token(da, sa):
    return bytes([0xDC, da, sa])


def global_control(master, command, groups=0):
    return frame(127, master, 0x46, bytes([command, groups]), (GLOBAL_CONTROL, 62))


class Dialogue:
    """What passes between one master and one slave, with the frame count kept."""

    def __init__(self, line, master, slave, ident):
        self.line, self.master, self.slave = line, master, slave
        self.ident = ident.to_bytes(2, "big")
        self.fc = 0x6D

    def request(self, sap=None, data=b""):
        return frame(self.slave, self.master, self.fc, data, sap and (sap, 62))

    def answer(self, sap=None, data=b"", status=0x08, fixed=False):
        if not data and status == 0x08:
            return SHORT_ACK
        saps = (62, sap) if sap and data else None
        return frame(self.master, self.slave, status, data, saps, fixed)

    def toggle(self):
        self.fc = 0x7D if self.fc == 0x5D else 0x5D

    def ask(self, sap=None, data=b"", answer=b"", **form):
        self.line.controller(self.request(sap, data))
        self.line.device(self.answer(sap, answer, **form), after=0.002)
        self.toggle()

    def exchange(self, outputs=b"", inputs=b"", **form):
        self.ask(None, outputs, inputs, **form)

    def diagnose(self, status, master=None, blocks=b"", **form):
        owner = bytes([self.master if master is None else master])
        self.ask(SLAVE_DIAG, b"", octets(status) + owner + self.ident + octets(blocks), **form)

    def offer(self, configuration, flags=0x88, groups=0, user=b"", ident=None):
        """A start-up as far as Chk_Cfg, with a watchdog of one second."""
        self.fc = 0x6D
        self.diagnose("02 05 00", 0xFF)
        number = ident.to_bytes(2, "big") if ident else self.ident
        self.ask(SET_PRM, bytes([flags, 10, 10, 11]) + number + bytes([groups]) + octets(user))
        self.ask(CHK_CFG, configuration)

    def start(self, configuration, **parameters):
        self.offer(configuration, **parameters)
        self.diagnose("00 0C 00")
