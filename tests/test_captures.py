"""The generated captures are current, and between them they show every field."""
import pytest

from builders import recipes
from product import CAPTURES, busproof, decode

ALL = recipes.all_captures()
STALE = "out of date: run ./dev captures and read the difference"


@pytest.mark.parametrize("path", ALL, ids=lambda path: str(path.relative_to(CAPTURES)))
def test_a_capture_and_its_decode_are_current(path):
    assert path.read_bytes() == recipes.contents(path), STALE
    expected = recipes.expected_decode(path).read_text(encoding="utf-8")
    assert busproof("decode", "--all", path).stdout == expected, STALE


def test_no_capture_lacks_a_recipe():
    present = {path for path in CAPTURES.glob("*/*") if path.is_file() and path.suffix != ".py"}
    assert present == {*ALL, *map(recipes.expected_decode, ALL)}


def test_every_field_occurs_in_some_capture():
    fields = {line.split()[0] for line in busproof("list", "fields").stdout.splitlines()}
    seen = {name for path in ALL for message in decode(path)
            for name, value in message.items() if value != []}
    assert fields
    assert fields <= seen, f"in no capture: {' '.join(sorted(fields - seen))}"
