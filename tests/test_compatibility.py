"""Programs written against a release keep working, and files stored with it still open."""
import hashlib
import json
import os
import platform
import re
import subprocess

import pytest

from compat import interface, names, stored
from product import PATIENCE, ROOT, busproof

# A pin never changes. The digests stop a rename across the tree from taking the pins along.
RELEASES = {"0.1.0": "286241b5e58f68ddd570c1f389fe32072a3f75f958bf1bce507d1ae0268fdec3"}
PINS = ROOT / "tests" / "compat"


@pytest.fixture(params=RELEASES)
def release(request):
    return PINS / request.param


def pinned(path):
    return json.loads(path.read_text(encoding="utf-8"))


def test_the_pins_are_as_they_were_made(release):
    digest = hashlib.sha256()
    for path in sorted(path for path in release.rglob("*") if path.is_file()):
        digest.update(f"{path.relative_to(release)}\0".encode() + path.read_bytes())
    assert digest.hexdigest() == RELEASES[release.name]
    assert {path.name for path in PINS.glob("[0-9]*")} == set(RELEASES)


def test_the_abi_has_only_grown(release, tmp_path):
    if platform.machine() != "x86_64":
        pytest.skip("the ABI was recorded on x86-64")
    present = interface.abi()
    assert "<data-member" in present, "the library was built without -g"
    (tmp_path / "abi.xml").write_text(present)
    interface.output_of("abidiff", "--no-added-syms", "--no-default-suppression",
                        release / "abi.xml", tmp_path / "abi.xml")


def test_constants_and_members_keep_their_names_and_values(release, tmp_path):
    then = interface.values(release / "include", release / "include", tmp_path / "then")
    assert {"BP_CHUNK_GAP = 2", "BP_SECOND = 1000000000", "offsetof(bp_chunk, time) = 0",
            "offsetof(struct bp_model, name) = 0"} <= set(then)
    assert interface.values(release / "include", interface.HEADERS, tmp_path / "now") == then


@pytest.mark.parametrize("headers", ["released", "present"])
def test_the_released_examples_run_on_this_library(release, headers, tmp_path):
    def run(name, *words, data):
        folder = release / "include" if headers == "released" else interface.HEADERS
        interface.output_of("cc", "-Wall", "-Wextra", "-Werror", "-I", folder,
                            release / "examples" / f"{name}.c", interface.LIBRARY,
                            "-o", tmp_path / name)
        return subprocess.run([tmp_path / name, *words], input=bytes.fromhex(data), check=True,
                              env={**os.environ, "LD_LIBRARY_PATH": str(interface.LIBRARY.parent)},
                              stdout=subprocess.PIPE, timeout=PATIENCE).stdout

    # The command and confirmation of microSYST, mipick General System Description 1.30, 5.2.
    command, confirmation = "04 05 33 31 32 00 00", "04 01 33"
    said = run("decode_stream", "mipick", data=f"{command} {confirmation}")
    assert re.findall(rb"mipick.(?:kind|address|value) = (\w+)", said) == [
        b"command", b"4", b"12", b"confirmation", b"4"]
    assert run("device", "mipick-tcp", "displays=4:r324", "automatic-members=off",
               data=command) == bytes.fromhex(confirmation)


def test_every_released_name_still_exists(release, tshark):
    promised = (release / "names.txt").read_text(encoding="utf-8").splitlines()
    assert sorted(set(promised) - names.present(release, tshark)) == []


def test_the_heuristics_keep_their_names(release, tshark):
    """tshark refuses a name that it does not know."""
    capture = release / "captures" / "mipick-faults.pcap"
    assert "display 4" in tshark.read(capture, "--enable-heuristic", "busproof_tcp",
                                      "--enable-heuristic", "busproof_can")


def test_the_exit_codes_keep_their_meaning(release):
    busproof("check", release / "captures" / "sikonetz.pcap", status=0)
    busproof("check", release / "captures" / "mipick-faults.pcap", status=1)
    busproof("check", "--no-such-flag", status=2)
    busproof("check", release / "no-such-file", status=3)


def test_stored_captures_open_whole(release):
    captures = sorted((release / "captures").glob("*.pcap"))
    assert captures
    for path in captures:
        then, now = pinned(path.with_suffix(".json")), stored.capture(path)
        assert (now["check"], len(now["messages"])) == (then["check"], len(then["messages"])), path
        for old, new in zip(then["messages"], now["messages"]):
            assert {key: new.get(key) for key in old} == old, path


def test_stored_suites_device_files_and_deviations_give_the_same_runs(release):
    assert stored.runs(release) == pinned(release / "runs.json")


def test_the_released_suites_load_whole(release, tmp_path):
    assert stored.cases_in_suites(release, tmp_path) == pinned(release / "suites.json")
