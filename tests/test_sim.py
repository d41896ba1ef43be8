"""`busproof sim` as a PLC programmer meets it. The bytes are the mipick manual's (5.2 and 7)."""
import os
import signal
import socket
import subprocess

import pytest

from product import BUSPROOF, PATIENCE, busproof, read_line
from wires import Control, connect, ended, read_bytes, read_until, told

SHOW_12 = bytes.fromhex("04 06 49 31 32 00 00 00")
CONFIRMED = bytes.fromhex("04 01 49")
PRESSED = bytes.fromhex("04 03 00 01 0C")
MEMBERS_SIZE = 22


def unit(start, link, *flags, **options):
    return start("sim", "mipick-tcp", link, "-o", "displays=4", *flags, **options)


def greeted(port, host="127.0.0.1"):
    client = connect(port, host)
    assert read_bytes(client, MEMBERS_SIZE).startswith(bytes.fromhex("FF 09 C1 10"))
    return client


def show_12(client):
    os.write(client if isinstance(client, int) else client.fileno(), SHOW_12)
    read_until(client, CONFIRMED)


def open_pty(path):
    return os.open(path, os.O_RDWR | os.O_NOCTTY)


def test_two_control_clients_read_the_display_and_press_its_button(start, tmp_path):
    sim = unit(start, "listen:0", "--control", tmp_path / "control")
    assert sim.ready.endswith(f"listen:127.0.0.1:{sim.port}\n")
    eyes, hands = Control(tmp_path / "control"), Control(tmp_path / "control")
    client = greeted(sim.port)
    show_12(client)
    assert eyes.ask("look 4 digits") == "ok 12"
    assert hands.ask("press 4 confirm\r") == "ok"
    assert read_bytes(client, len(PRESSED)) == PRESSED
    assert "\\nunplug ADDRESS\\n" in eyes.ask("help")
    for wrong in ["press 99", "dance", "", b"\xff\x00", "x" * 5000]:
        assert hands.ask(wrong).startswith("error ")
    assert hands.ask("quit") == "ok"
    assert ended(sim)[0] == 0
    assert not (tmp_path / "control").exists()


def test_stdin_takes_commands_and_its_end_does_not_end_the_device(start):
    sim = unit(start, "listen:0", "--quiet")
    sim.process.stdin.write(b"plug 5\r\n \nlook 5 model")
    sim.process.stdin.close()
    sim.process.stdin = None
    assert [read_line(sim.process.stdout) for _ in range(2)] == ["ok\n", "ok r225\n"]
    show_12(connect(sim.port))


def test_it_runs_with_stdin_and_stdout_closed(start):
    sim = unit(start, "listen:0", stdin=None, stdout=None, preexec_fn=lambda: os.closerange(0, 2))
    show_12(greeted(sim.port))


def test_the_picture_is_printed_when_it_changes(start):
    sim = unit(start, "listen:0")
    show_12(greeted(sim.port))
    assert b"\x1b" not in read_until(sim.process.stdout, b"12")


def test_a_terminal_gets_a_live_picture_and_plain_answers(start, new_port):
    terminal = new_port(raw=False)
    sim = unit(start, "listen:0", stdin=terminal.slave, stdout=terminal.slave,
               env={**os.environ, "TERM": "xterm"})
    show_12(greeted(sim.port))
    assert b"\x1b[H" in read_until(terminal.master, b"12")
    terminal.send(b"help\n")
    read_until(terminal.master, b"\r\nunplug ADDRESS\r\n")
    sim.stop()
    read_until(terminal.master, b"\x1b[r")


def test_in_the_background_of_a_terminal_it_leaves_the_keys_to_the_shell(new_port, tmp_path):
    terminal = new_port(raw=False)
    script = 'set -m; "$0" sim mipick-tcp listen:0 --control "$1" & read -r a; echo "got $a"; wait'
    shell = subprocess.Popen(["setsid", "--ctty", "bash", "-c", script, BUSPROOF, tmp_path / "c"],
                             stdin=terminal.slave, stdout=terminal.slave, stderr=terminal.slave)
    read_until(terminal.master, b"ready")
    terminal.send(b"quit\nquit\n")
    read_until(terminal.master, b"got quit")
    control = Control(tmp_path / "c")
    assert [control.ask("plug 77"), control.ask("quit")] == ["ok", "ok"]
    assert shell.wait(PATIENCE) == 0


def test_neither_a_blocked_stdout_nor_a_deaf_control_client_stalls_the_device(start, tmp_path):
    sim = unit(start, "listen:0", "--control", tmp_path / "control")
    deaf = Control(tmp_path / "control")
    deaf.socket.sendall(b"help\n" * 4000)
    sim.process.stdin.write(b"help\n" * 8000)
    client = greeted(sim.port)
    for _ in range(10):
        show_12(client)
    assert Control(tmp_path / "control").ask("look 4 digits") == "ok 12"


def test_a_new_client_replaces_one_that_never_said_goodbye(start):
    sim = unit(start, "listen:0")
    dead = greeted(sim.port)
    dead.sendall(SHOW_12[:3])
    show_12(greeted(sim.port))
    assert read_bytes(dead, 1) == b""


def test_a_client_that_closes_its_half_still_gets_the_answer(start):
    client = greeted(unit(start, "listen:0", "-o", "delay=1").port)
    client.sendall(SHOW_12)
    client.shutdown(socket.SHUT_WR)
    assert read_bytes(client, 100) == CONFIRMED


def test_a_port_in_use_is_named(start):
    taken = f"listen:{unit(start, 'listen:0').port}"
    assert "stop the program" in busproof("sim", "mipick-tcp", taken, status=3).stderr


def test_it_listens_on_ipv6(start):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this computer has no IPv6 loopback")
    sim = unit(start, "listen:[::1]:0")
    assert "listen:[::1]:" in sim.ready
    show_12(greeted(sim.port, "::1"))


def test_it_names_the_rules_that_the_controller_breaks_without_flooding(start):
    sim = unit(start, "listen:0")
    client = greeted(sim.port)
    client.sendall(SHOW_12 * 21)
    read_until(client, CONFIRMED)
    assert "controller: error mipick.command-overlap" in told(sim, "controller")
    said = sim.stop()[1]
    assert said.count("mipick.command-overlap") == 5
    assert "20 times" in said


def test_it_says_nothing_about_a_controller_that_behaves(start):
    sim = unit(start, "listen:0")
    show_12(greeted(sim.port))
    assert sim.stop()[1] == ""


def test_it_calls_a_listener_and_ends_when_that_goes_away(start):
    with socket.create_server(("127.0.0.1", 0)) as server:
        sim = unit(start, f"tcp:127.0.0.1:{server.getsockname()[1]}")
        with server.accept()[0] as client:
            show_12(client)
    status, said = ended(sim)
    assert status == 3 and "connection" in said


def test_a_pty_serves_clients_that_come_and_go_and_its_link_is_removed(start, tmp_path):
    path = tmp_path / "port"
    sim = unit(start, f"pty:{path}")
    for _ in range(3):
        client = open_pty(path)
        show_12(client)
        os.close(client)
    sim.stop()
    assert not path.is_symlink()


def test_a_pty_keeps_nothing_for_a_client_that_is_not_there(start, tmp_path):
    path = tmp_path / "port"
    sim = unit(start, f"pty:{path}", "--control", tmp_path / "control", "-o", "delay=0")
    control = Control(tmp_path / "control")
    client = open_pty(path)
    show_12(client)
    assert [control.ask("press 4 confirm"), control.ask("look 4 model")] == ["ok", "ok r225"]
    os.close(client)
    assert [control.ask("press 4 inv"), control.ask("look 4 model")] == ["ok", "ok r225"]
    client = open_pty(path)
    os.write(client, bytes.fromhex("04 01 03"))
    assert read_bytes(client, 4) == bytes.fromhex("04 02 03 49")
    os.close(client)
    assert sim.stop()[1] == ""


def test_a_killed_simulators_pty_link_and_socket_are_taken_over(start, tmp_path):
    flags = [f"pty:{tmp_path}/port", "--control", tmp_path / "control"]
    first = unit(start, *flags)
    assert "another program" in busproof("sim", "mipick-tcp", flags[0], status=3).stderr
    assert "another program" in busproof("sim", "mipick-tcp", "listen:0", *flags[1:],
                                         status=3).stderr
    first.process.send_signal(signal.SIGKILL)
    first.process.wait()
    unit(start, *flags)
    show_12(open_pty(tmp_path / "port"))


@pytest.mark.parametrize("flags", [["pty:{}"], ["listen:0", "--control", "{}"]])
def test_a_regular_file_is_never_replaced(tmp_path, flags):
    path = tmp_path / "notes"
    path.write_text("precious")
    said = busproof("sim", "mipick-tcp", *(flag.format(path) for flag in flags), status=3).stderr
    assert "it exists" in said and path.read_text() == "precious"


def test_with_echo_it_ignores_what_its_adapter_repeats(start, new_port):
    port = new_port()
    sim = unit(start, port.path, "--echo")
    port.send(read_bytes(port.master, MEMBERS_SIZE))
    for _ in range(2):
        port.send(SHOW_12)
        assert read_bytes(port.master, len(CONFIRMED)) == CONFIRMED
        port.send(CONFIRMED)
    assert sim.stop()[1] == ""


def test_an_echo_that_nobody_announced_is_named(start, new_port):
    port = new_port()
    sim = start("sim", "sikonetz3", port.path, "-o", "address=1", "--quiet")
    port.send(bytes.fromhex("81 33 B2"))
    for _ in range(12):
        port.send(read_bytes(port.master, 3))
    assert sim.stop()[1].count("pass --echo") == 1


@pytest.mark.parametrize("arguments, advice", [
    (["tcp:127.0.0.1"], "tcp:HOST:PORT"),
    (["listen:70000"], "65535"),
    (["udp:1"], "is no link"),
    (["pty:"], "is no link"),
    (["net:lo"], "only 'sniff'"),
    (["listen:0", "--with", "listen:0"], "no second port"),
    (["listen:0", "--fault", "no-such"], "no-such"),
])
def test_wrong_usage_is_explained(arguments, advice):
    assert advice in busproof("sim", "mipick-tcp", *arguments, status=2).stderr


@pytest.mark.parametrize("no_colour", ["", "1"])
def test_a_text_display_is_drawn_in_colour_unless_that_is_refused(start, new_port, no_colour):
    port, terminal = new_port(), new_port(raw=False)
    start("sim", "sx602-rs232", port.path, stdout=terminal.slave,
          env={**os.environ, "TERM": "xterm", "NO_COLOR": no_colour})
    port.send(b"Hello\r\n")
    assert (b"38;5;" in read_until(terminal.master, b"Hello")) == (no_colour == "")


def test_a_second_port_reaches_the_same_display(start, new_port):
    bus, rs232 = new_port(), new_port()
    sim = start("sim", "sx602-dp", bus.path, "--with", rs232.path, "-o", "address=8")
    assert sim.ready.endswith(f"{bus.path}\n")
    bus.send(bytes.fromhex("10 08 02 49 53 16"))
    assert read_bytes(bus.master, 6) == bytes.fromhex("10 02 08 00 0A 16")
    rs232.send(b"Hello\r\n")
    read_until(sim.process.stdout, b"Hello")


def test_a_fault_changes_what_the_device_sends_and_the_controller_is_not_blamed(start):
    sim = unit(start, "listen:0", "--fault", "empty-message")
    client = greeted(sim.port)
    client.sendall(bytes.fromhex("04 01 06"))
    assert read_bytes(client, 5) == bytes.fromhex("04 00 04 0D 06")
    assert sim.stop()[1] == ""
