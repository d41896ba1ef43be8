"""tshark and `decode` agree on every capture in captures/, however tshark is run."""
import itertools
import json
import re
import subprocess

import pytest

from builders import files
from comparison import first_difference, from_decode, from_tshark, renumbered
from joined import join_captures, link_type
from product import CAPTURES, PATIENCE, decode

OUT_OF_ORDER = ("-o", "tcp.reassemble_out_of_order:TRUE")


@pytest.fixture(scope="module")
def joined(tmp_path_factory):
    return join_captures(tmp_path_factory.mktemp("joined"))


def test_tshark_shows_every_field_and_finding_that_decode_shows(tshark, joined):
    whole, frames = joined
    theirs = from_tshark(tshark.messages(whole, *OUT_OF_ORDER))
    differences = []
    for path, numbers in frames.items():
        ours = from_decode(renumbered(message, numbers.start - 1, tshark.field_types)
                           for message in decode(path))
        assert ours, f"{path} holds no message"
        difference = first_difference(ours, [each for each in theirs if each["frame"] in numbers])
        if difference:
            differences.append(f"{path.relative_to(CAPTURES)} (from frame {numbers.start} on): "
                               f"{difference}")
    assert not differences, "\n".join(differences)


def layers(tshark):
    return [name.removesuffix(".finding") for name in tshark.field_types
            if name.endswith(".finding") and name.replace("finding", "reply_in") in
            tshark.field_types]


def our_details(tshark, capture, *options):
    """The lines of our layers, each behind its frame's number, without the forward links."""
    lines, frame = [], None
    for line in tshark.read(capture, "-O", ",".join(layers(tshark)), *options).split("\n"):
        if line.startswith("Frame "):
            frame = line.split(":")[0]
        elif line.startswith("    ") and not line.startswith("    [Reply in frame: "):
            lines.append(f"{frame}: {line}")
    return lines


def test_two_passes_and_filters_give_the_results_of_one_pass(tshark, joined):
    expected = our_details(tshark, joined[0])
    assert any("Request in frame" in line for line in expected)
    for options in ("-2",), ("-Y", "busproof"), ("-2", "-Y", "busproof", *OUT_OF_ORDER):
        for one, other in itertools.zip_longest(expected, our_details(tshark, joined[0], *options)):
            assert one == other, options


def test_a_frame_reads_the_same_whenever_it_is_revisited(tshark, joined):
    """sharkd reads frames on demand, as the window does."""
    whole, frames = joined
    visits = [frame for numbers in frames.values() for frame in numbers[3:9]]
    visits += visits[::-1]
    requests = [("load", {"file": str(tshark.share(whole))}),
                *(("frame", {"frame": frame, "proto": True, "columns": True}) for frame in visits)]
    lines = "".join(json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
                    + "\n" for method, params in requests)
    answers = [line for line in tshark.run("-", program="sharkd", input=lines).stdout.split("\n")
               if line][1:]
    assert len(answers) == len(visits) and any("Reply in frame" in line for line in answers)
    assert answers == answers[::-1]


def tool(*words):
    subprocess.run(list(map(str, words)), check=True, timeout=PATIENCE)


def damage(joined, probability, folder):
    """Spares the link layer and our records' tags: damage there only leads to Wireshark's other
    dissectors, and to their bugs."""
    whole, frames = joined
    spared = {files.ETHERNET: 14, files.SOCKETCAN: 0}
    groups = {}
    for path, numbers in frames.items():
        groups.setdefault(spared.get(link_type(path.read_bytes()), 16), []).append(
            f"{numbers.start}-{numbers.stop - 1}")
    for offset, ranges in groups.items():
        part = folder / f"{probability}-{offset}.pcapng"
        tool("editcap", "--seed", 1, "-E", probability, "-o", offset, "-r", whole, part, *ranges)
        yield part


def test_damaged_captures_expose_no_bug(tshark, joined, tmp_path):
    """The environment makes tshark abort at a dissector's bug."""
    damaged = tmp_path / "damaged.pcapng"
    tool("mergecap", "-a", "-I", "none", "-w", damaged, *damage(joined, 0.003, tmp_path),
         *damage(joined, 0.02, tmp_path))
    shown = tshark.run("-n", "-2", "-V", "-r", tshark.share(damaged), errors="replace").stdout
    assert "[Context]" in shown and "the record's header" in shown
    ours = "|".join(["busproof", *layers(tshark)])
    assert not re.search(f"Dissector bug|Malformed Packet: ({ours})", shown)
