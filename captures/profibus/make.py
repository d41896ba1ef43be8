"""PROFIBUS DP, mostly with slaves of no particular maker, whose ident numbers are made up."""
from builders import SerialLine, capture

from .frames import (GET_CFG, RD_INP, RD_OUTP, SET_SLAVE_ADD, SHORT_ACK, Dialogue, frame,
                     global_control, token)


def search(line, master, addresses):
    for address in addresses:
        line.controller(frame(address, master, 0x49))
        line.controller(token(master, master))


@capture("start-up.pcap")
def start_up():
    """Link type 257: a master starts a modular I/O station and a valve block, and polls them."""
    line = SerialLine()
    station, valves = Dialogue(line, 2, 8, 0x7A01), Dialogue(line, 2, 9, 0x7A02)
    search(line, 2, [6, 7])
    line.controller(frame(8, 2, 0x49))
    line.device(frame(2, 8, 0x00))
    station.start("00 11 D1 C2 81 40 AA 05", flags=0xB8, groups=1, user="00 20 01")
    valves.ask(GET_CFG, answer="20")
    valves.start("20")
    line.controller(global_control(2, 0x00))
    for cycle in range(6):
        station.exchange("00 10", "01 00 12 34 00 00 00 " + ("07" if cycle < 4 else "08"))
        valves.exchange("81")
        search(line, 2, [10 + cycle])
    return line.pcap()


@capture("display.hex")
def display():
    """An SX602 is known by its ident number, and gets a text in two segments."""
    line = SerialLine()
    sign = Dialogue(line, 2, 4, 0x08B1)
    sign.start("27 10")
    for outputs, inputs in [(b"\0", "00"), (b"\1Line 3 ", "00"), (b"\1Line 3 ", "80"),
                            (b"\0runs\r", "80"), (b"\0runs\r", "00")]:
        sign.exchange(outputs.ljust(8, b"\0"), inputs)
    return line.hex_log()


@capture("services.hex")
def services():
    """Every service, each kind of diagnosis block, a second master and a local echo."""
    line = SerialLine()
    slave = Dialogue(line, 1, 5, 0x7A01)
    Dialogue(line, 1, 126, 0x7A01).ask(SET_SLAVE_ADD, "05 7A 01 00")
    slave.start("31", flags=0xB8, groups=2)
    slave.exchange("01 02", "00 00")
    line.comment("a diagnosis comes and goes")
    slave.exchange("01 02", "00 00", status=0x0A)
    slave.diagnose("08 0C 00", blocks="03 82 3D 43 01 02 89 42 26")
    slave.exchange("01 02", "00 00", status=0x0A)
    slave.diagnose("00 0C 00", fixed=True)
    line.controller(global_control(1, 0x28, groups=2))
    slave.diagnose("00 3C 00")
    line.controller(global_control(1, 0x14, groups=2))
    line.comment("master 2 reads the slave, through a segment address at first")
    line.controller(frame(2, 1, 0x49))
    line.device(frame(1, 2, 0x20))
    line.controller(token(2, 1))
    line.controller(frame(0x85, 0x82, 0x6D, "C1 3B 3E"))
    line.device(frame(0x82, 0x85, 0x08, "3E C1 3B 31"))
    other = Dialogue(line, 2, 5, 0x7A01)
    other.diagnose("00 0C 00", master=1)
    other.ask(RD_INP, answer="00 00")
    other.ask(RD_OUTP, answer="01 02")
    line.controller(frame(127, 2, 0x44, "01 02 00 01", (63, 62)))
    line.controller(token(1, 2))
    line.comment("the adapter hears its own request")
    line.controller(slave.request(None, "01 02"))
    line.device(slave.request(None, "01 02"), after=0.001)
    line.device(slave.answer(None, "00 00"))
    line.controller(global_control(1, 0x02))
    return line.hex_log()


@capture("no-start.hex")
def no_start():
    """Five slaves that do not start, each for another reason."""
    line = SerialLine()
    wrong_device = Dialogue(line, 2, 10, 0x7A01)
    wrong_device.offer("31", ident=0x7A02)
    wrong_device.diagnose("42 05 00", 0xFF)
    wrong_modules = Dialogue(line, 2, 11, 0x7A01)
    wrong_modules.offer("31 13")
    wrong_modules.diagnose("06 05 00", 0xFF)
    wrong_parameters = Dialogue(line, 2, 12, 0x7A01)
    wrong_parameters.offer("31", user="FF")
    wrong_parameters.diagnose("42 05 00", 0xFF)
    Dialogue(line, 2, 13, 0x7A01).diagnose("00 0C 00", master=1)
    for _ in range(6):
        line.controller(Dialogue(line, 2, 14, 0x7A01).request(60))
        line.controller(token(2, 2))
    return line.hex_log(directions=False)


@capture("trouble.hex")
def trouble():
    """A poor line, a careless master, and a slave that drops out twice."""
    line = SerialLine()
    slave = Dialogue(line, 2, 8, 0x7A01)
    slave.start("31")
    slave.exchange("00 01", "E5 DC")
    line.comment("an answer is damaged, and the master retries")
    line.controller(slave.request(None, "00 01"))
    line.device(slave.answer(None, "E5 DC").replace(b"\xDC", b"\xDD"))
    slave.exchange("00 01", "E5 DC")
    line.device("00 FF")
    slave.exchange("00 01", "E5 DC")
    slave.exchange("00 01", "E5 DC")
    line.device(SHORT_ACK)
    slave.exchange("00 01", "E5")
    line.comment("the master pauses for longer than the watchdog")
    line.wait(1.5)
    slave.exchange("00 01", status=0x03)
    slave.start("31")
    slave.exchange("00 01", "00 00")
    slave.toggle()
    slave.exchange("00 02", "00 00")
    line.comment("the slave loses power")
    for _ in range(2):
        line.controller(slave.request(None, "00 02"))
    slave.fc = 0x6D
    for _ in range(2):
        line.controller(slave.request(60), after=0.1)
    return line.hex_log()
