"""The tree keeps the shape that docs/architecture.md describes."""
import re
import subprocess

from product import PATIENCE, ROOT

MAY_INCLUDE = {
    "reference-impl": set(),
    "support": {"support"},
    "link": {"link", "support"},
    "analyzer": {"analyzer", "link", "support"},
    "conformance": {"conformance", "link", "support"},
    "dissectors": {"dissectors", "support"},
    "cli": {"cli", "analyzer", "conformance", "link", "support"},
}


def test_includes_point_one_way_and_only_the_library_knows_a_protocol():
    protocols = {path.name for path in (ROOT / "reference-impl").iterdir()} - {"core", "include"}
    wrong = []
    for folder, allowed in MAY_INCLUDE.items():
        forbidden = (set(MAY_INCLUDE) - allowed) | (protocols if allowed else set())
        for source in (ROOT / folder).rglob("*.[ch]"):
            included = set(re.findall(r'#include "([\w-]+)/', source.read_text()))
            wrong += [(str(source.relative_to(ROOT)), each) for each in included & forbidden]
    assert wrong == []


def test_the_lists_of_sources_are_current():
    done = subprocess.run([ROOT / "dev", "sources", "--check"], capture_output=True, text=True,
                          timeout=PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr
