"""The PROFIBUS monitor on recordings of real buses, whole and damaged."""
import collections
import random

import pytest

from product import CAPTURES, busproof, decode, findings

# From the README beside the recordings: tokens, SD1, SD2 and short acknowledgements.
RECORDED = {"profibus-siemens-master.log": {0xDC: 311, 0x10: 309, 0x68: 547, 0xE5: 2},
            "profibus-pc-master.log": {0xDC: 1114, 0x10: 1320, 0x68: 45, 0xE5: 136}}


def frames_of(log):
    return [bytes.fromhex(line.split(maxsplit=1)[1])
            for line in log.read_text().splitlines() if not line.startswith("#")]


@pytest.mark.parametrize("raw", [False, True])
@pytest.mark.parametrize("name", RECORDED)
def test_a_recording_gives_its_published_figures(recordings, tmp_path, name, raw):
    path = recordings / name
    frames = frames_of(path)
    if raw:
        path = tmp_path / "bus.bin"
        path.write_bytes(b"".join(frames))
    messages = decode(path)
    assert [bytes.fromhex(message["bytes"]) for message in messages] == frames
    assert collections.Counter(message["profibus.type"] for message in messages) == RECORDED[name]
    assert {message["profibus.ident"] for message in messages
            if message.get("profibus.sa") == 26 and "profibus.ident" in message} == {0x0B0D}
    assert findings(messages, "error", "warning") == []
    busproof("check", path)


def damage(frame, chance):
    """The frame with a byte changed, dropped or inserted, or cut short; and the place."""
    at = chance.randrange(len(frame))
    changed = bytes([frame[at] ^ chance.randrange(1, 256)])
    tail = chance.choice([changed + frame[at + 1:], frame[at + 1:], changed + frame[at:], b""])
    return frame[:at] + tail, at


@pytest.mark.parametrize("name", RECORDED)
def test_damage_to_a_recording_costs_only_the_damaged_frames(recordings, tmp_path, name):
    chance = random.Random(1)
    stream, sound, inside = bytearray(), set(), set()
    for frame in frames_of(recordings / name) * 12:
        if chance.random() >= 0.01:
            sound.add((len(stream), len(frame)))
        else:
            header = 4 if frame[0] == 0x68 else 1
            frame, at = damage(frame, chance)
            if at >= header:
                inside.update(range(len(stream) + 1, len(stream) + len(frame)))
        stream += frame
    (tmp_path / "bus.bin").write_bytes(stream)

    found, offset = set(), 0
    for message in decode("-p", "profibus", tmp_path / "bus.bin"):
        size = len(message["bytes"]) // 2
        if message["protocol"] == "profibus" and not (
                {"profibus.check", "profibus.framing"} & set(findings([message]))):
            found.add((offset, size))
        offset += size
    print(f"found {len(sound & found)} of {len(sound)} undamaged frames")
    assert offset == len(stream)
    assert len(sound & found) >= 0.999 * len(sound)
    assert [at for at, size in found if size <= 3 and at in inside] == []


def telegram(*head_and_data):
    body = bytes(head_and_data)
    return bytes([0x68, len(body), len(body), 0x68]) + body + bytes([sum(body) % 256, 0x16])


def start_up(*steps):
    """Master 1 finds slave 3 at rest three times, takes the steps, and finds it ready."""
    def diagnosis(*status):
        return 0x3C, (), telegram(0x81, 0x83, 0x08, 0x3E, 0x3C, *status, 0x12, 0x34)

    exchanges = [*[diagnosis(0x02, 0x05, 0x00, 0xFF)] * 3, *steps, diagnosis(0x00, 0x04, 0x00, 1)]
    return [(telegram(0x83, 0x81, (0x7D, 0x5D)[n % 2], sap, 0x3E, *data), answer)
            for n, (sap, data, answer) in enumerate(exchanges)]


SET_PRM = 0x3D, (0x80, 1, 1, 11, 0x12, 0x34, 0), b"\xE5"
CHK_CFG = 0x3E, (0x30,), b"\xE5"


def errors_in(tmp_path, exchanges):
    (tmp_path / "bus.bin").write_bytes(b"".join(map(b"".join, exchanges)))
    return findings(decode("-p", "profibus", tmp_path / "bus.bin"), "error")


@pytest.mark.parametrize("steps, expected", [
    ((SET_PRM, CHK_CFG), []), ((SET_PRM,), ["profibus.diagnosis-state"]),
    ((CHK_CFG,), ["profibus.diagnosis-state"])])
def test_a_slave_is_ready_only_after_parameters_and_configuration(tmp_path, steps, expected):
    assert errors_in(tmp_path, start_up(*steps)) == expected


@pytest.mark.parametrize("lost", [(0,), (1,), (0, 1)])
@pytest.mark.parametrize("steps", [(3,), (4,), (3, 4)])
def test_steps_that_the_capture_lost_are_not_held_against_the_slave(tmp_path, steps, lost):
    exchanges = start_up(SET_PRM, CHK_CFG)
    for step in steps:
        exchanges[step] = [frame for n, frame in enumerate(exchanges[step]) if n not in lost]
    assert "profibus.diagnosis-state" not in errors_in(tmp_path, exchanges)


def test_a_second_station_at_the_address_leaves_the_start_up_unjudged(tmp_path):
    refusal = bytes.fromhex("10 01 03 03 07 16")
    exchanges = start_up((*SET_PRM[:2], refusal + b"\xE5"), CHK_CFG)
    assert "profibus.diagnosis-state" not in errors_in(tmp_path, exchanges)


@pytest.mark.parametrize("step", [3, 4])
def test_a_damaged_step_is_not_held_against_the_slave_without_a_frame_count(tmp_path, step):
    exchanges = [(telegram(*request[4:6], 0x6D, *request[7:-2]), answer)
                 for request, answer in start_up(SET_PRM, CHK_CFG)]
    request, answer = exchanges[step]
    exchanges[step] = request[:-2] + bytes([request[-2] ^ 1, 0x16]), answer
    assert errors_in(tmp_path, exchanges) == ["profibus.check"]


def test_a_megabyte_of_start_delimiters_is_all_accounted_for(tmp_path):
    (tmp_path / "bus.bin").write_bytes(b"\x68" * 2**20)
    messages = decode("-p", "profibus", "--input", "raw", tmp_path / "bus.bin")
    assert sum(len(message["bytes"]) // 2 for message in messages) == 2**20
    assert all(message["findings"] for message in messages)


def test_a_stored_capture_of_a_poor_line_reads_as_the_line_did(tmp_path):
    chance = random.Random(2)
    frames = [bytes.fromhex(message["bytes"])
              for message in decode(CAPTURES / "profibus" / "start-up.pcap")] * 20
    line = b"".join(damage(frame, chance)[0] if chance.random() < 0.2 else frame
                    for frame in frames)
    (tmp_path / "bus.bin").write_bytes(line[3:-2])
    first = decode("-p", "profibus", "-w", tmp_path / "bus.pcap", tmp_path / "bus.bin")
    assert {"profibus.check", "profibus.framing", "profibus.noise"} <= set(findings(first))
    assert decode(tmp_path / "bus.pcap") == first


def test_tshark_opens_a_file_of_link_type_257_once_it_is_converted(tshark, tmp_path):
    busproof("decode", "-w", tmp_path / "bus.pcap", CAPTURES / "profibus" / "start-up.pcap")
    rows = tshark.fields(tmp_path / "bus.pcap", "profibus.sa", "profibus.ident",
                         options=("-Y", "profibus.diag.wants_prm == 1"))
    assert [(int(sa), int(ident, 0)) for sa, ident in rows] == [(8, 0x7A01), (9, 0x7A02)]
