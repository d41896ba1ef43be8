"""`busproof sniff net:` on loopback, with a filter that lets only the test's own port through."""
import os
import pathlib
import pwd
import socket
import tempfile

import pytest

from product import busproof, decode, findings
from wires import connect, read_until, shown


@pytest.fixture(autouse=True)
def capture_rights():
    try:
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW).close()
    except PermissionError:
        pytest.skip("capturing needs root or CAP_NET_RAW")


@pytest.fixture
def sim(start):
    return start("sim", "mipick-tcp", "listen:0", "-o", "displays=4:r324", "--quiet")


def sniff_flags(sim):
    return ["sniff", "net:lo", "--port", sim.port, "--filter", f"tcp port {sim.port}"]


def talk(sim):
    """The manual's example (5.2), after the unit's two member messages."""
    with connect(sim.port) as client:
        read_until(client, bytes.fromhex("FF 09 C2") + bytes(8))
        client.sendall(bytes.fromhex("04 05 33 31 32 00 00"))
        read_until(client, bytes.fromhex("04 01 33"))


def test_loopback_is_decoded_live_while_a_client_talks_to_sim(start, sim, tmp_path):
    sniffer = start(*sniff_flags(sim), "--format", "json", "-w", tmp_path / "net.pcap")
    talk(sim)
    live = shown(sniffer, 32)
    assert [each["mipick.kind"] for each in live] == ["members", "members", "command",
                                                      "confirmation"]
    assert findings(live) == []
    assert ", 0 dropped by the kernel" in sniffer.stop()[1]
    assert decode("--port", sim.port, tmp_path / "net.pcap") == live


def test_the_last_packets_before_ctrl_c_are_not_lost(start, sim, tmp_path):
    sniffer = start(*sniff_flags(sim), "-w", tmp_path / "net.pcap")
    talk(sim)
    assert "4 messages" in sniffer.stop()[1]


def test_user_gives_up_root_before_the_capture_is_made(start, sim):
    if os.geteuid() != 0:
        pytest.skip("only root can become another user")
    nobody = pwd.getpwnam("nobody")
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder) / "net.pcap"
        refused = busproof(*sniff_flags(sim), "--user", "nobody", "-w", path, status=3)
        assert "Permission denied" in refused.stderr
        os.chown(folder, nobody.pw_uid, nobody.pw_gid)
        sniffer = start(*sniff_flags(sim), "--user", "nobody", "-w", path, "--format", "json")
        status = pathlib.Path(f"/proc/{sniffer.process.pid}/status").read_text()
        assert "Uid:" + f"\t{nobody.pw_uid}" * 4 in status
        assert "Gid:" + f"\t{nobody.pw_gid}" * 4 in status
        assert "CapPrm:\t" + "0" * 16 in status
        talk(sim)
        assert len(shown(sniffer, 32)) == 4
        assert path.stat().st_uid == nobody.pw_uid


def test_a_wrong_interface_or_filter_is_explained():
    assert "'ip link' lists" in busproof("sniff", "net:no-such0", status=3).stderr
    assert "the filter 'tcp prot'" in busproof("sniff", "net:lo", "--filter", "tcp prot",
                                               status=2).stderr
