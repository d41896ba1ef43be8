"""All of captures/ in one file that Wireshark opens, since tshark takes long to start."""
import struct
import subprocess

from builders import files, recipes
from product import PATIENCE, busproof

PCAP, PCAPNG = b"\xd4\xc3\xb2\xa1", b"\n\r\r\n"


def link_type(data):
    """That of a capture that our builders made, or None for a log."""
    offset = {PCAP: 20, PCAPNG: 36}.get(data[:4])
    return offset and int.from_bytes(data[offset:offset + 2], "little")


def packet_offsets(data):
    is_pcapng = data[:4] == PCAPNG
    offset = 0 if is_pcapng else 24
    while offset < len(data):
        kind, block_size, packet_size = struct.unpack_from("<III", data, offset)
        if not is_pcapng or kind == 6:
            yield offset + (28 if is_pcapng else 16)
        offset += block_size if is_pcapng else 16 + packet_size


def on_other_hosts(data, number):
    """The captures use the same hosts and ports, and must not continue one another."""
    data = bytearray(data)
    for packet in packet_offsets(data):
        header = packet + (18 if data[packet + 12:packet + 14] == b"\x81\x00" else 14)
        for place in {4: (13, 17), 6: (15, 31)}.get(data[header] >> 4, ()):
            data[header + place] = number
    return data


def join_files(parts, folder):
    """Returns one file in which each part has an interface of its own, and the parts' ranges of
    frames."""
    frames, first = [], 1
    for part in parts:
        frames.append(range(first, first + len(list(packet_offsets(part.read_bytes())))))
        first = frames[-1].stop
    whole = folder / "joined.pcapng"
    subprocess.run(["mergecap", "-a", "-I", "none", "-w", whole, *parts], check=True,
                   timeout=PATIENCE)
    return whole, frames


def join_captures(folder):
    """Returns the file, and for each capture its range of frames there. Logs are converted by
    `decode -w`."""
    parts = []
    for number, path in enumerate(recipes.all_captures()):
        part, data = folder / f"{number}.part", path.read_bytes()
        if link_type(data) == files.ETHERNET:
            part.write_bytes(on_other_hosts(data, number))
        elif link_type(data) in (files.SOCKETCAN, files.EXPORTED_PDU):
            part.write_bytes(data)
        else:
            busproof("decode", "-w", part, path)
        parts.append(part)
    whole, frames = join_files(parts, folder)
    return whole, dict(zip(recipes.all_captures(), frames))
