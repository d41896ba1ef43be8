"""On PROFIBUS, the displays behind a mipick unit have addresses of their own."""
import json

import pytest

from mipick.dp import Unit
from product import busproof


def show(address, digits="31 32"):
    return bytes.fromhex(f"{address:02X} 06 49 {digits} 00 00 00")


def test_stats_keep_a_display_apart_from_the_unit_with_the_same_address():
    unit = Unit()
    unit.command(show(3))
    unit.report(bytes.fromhex("03 01 49"))
    log = unit.line.hex_log()
    stations = json.loads(busproof("stats", "--format", "json", "-", input=log).stdout)[
        "links"][0]["stations"]
    assert [(each.get("gateway"), each["address"], each["model"]) for each in stations] == [
        (None, 3, "mipick-dp"), (3, 3, "R225")]
    assert (stations[1]["requests"], stations[1]["replies"]) == (1, 1)
    assert " 3/3  R225" in busproof("stats", "-", input=log).stdout


def sends_binary_digits(unit):
    unit.command(show(5, "01 02"))


def falls_silent(unit):
    unit.report(bytes.fromhex("FF 09 C1 20 00 00 00 00 00 00 00"))
    unit.command(show(5))
    unit.report(bytes.fromhex("05 01 49"))
    unit.command(show(5))
    unit.line.wait(2)
    unit.cycle()


@pytest.mark.parametrize("trouble", [sends_binary_digits, falls_silent])
def test_the_verdict_on_a_unit_covers_its_displays(trouble):
    unit = Unit()
    trouble(unit)
    for station in 3, 5:
        busproof("check", "--station", station, "-", input=unit.line.hex_log(), status=1)
