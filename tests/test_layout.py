"""The tree keeps the shape that docs/architecture.md describes."""
import collections
import graphlib
import re
import subprocess

import conformance
from product import PATIENCE, ROOT

LIBRARY = ROOT / "reference-impl"
PROTOCOLS = {path.name for path in LIBRARY.iterdir() if path.is_dir()} - {"core", "include"}

MAY_INCLUDE = {
    "support": set(),
    "pipeline": {"support"},
    "link": {"support"},
    "analyzer": {"pipeline", "link", "support"},
    "conformance": {"link", "support"},
    "dissectors": {"pipeline", "support"},
    "cli": {"analyzer", "conformance", "pipeline", "link", "support"},
}

ROLE_MAY_INCLUDE = {
    "codec": set(),
    "common": {"codec"},
    "monitor": {"codec", "common"},
    "device": {"codec", "common"},
    "controller": {"codec", "common"},
}

MOST_FILES = 26


def sources(folder):
    found = sorted(folder.rglob("*.[ch]"))
    assert found, folder
    return found


def includes(source):
    return re.findall(r'^#include "([^"]+)"', source.read_text(), re.M)


def breaches(folder, is_allowed):
    return [f"{source.relative_to(ROOT)} includes {name}" for source in sources(folder)
            for name in includes(source) if not is_allowed(source, name.split("/"))]


def test_includes_point_one_way_and_only_the_library_knows_a_protocol():
    for folder, allowed in MAY_INCLUDE.items():
        assert breaches(ROOT / folder, lambda _, path: path[0] in {folder, "core", *allowed}) == []
    assert breaches(LIBRARY / "core", lambda _, path: path[0] == "core") == []


def test_every_protocol_has_the_same_roles_and_none_includes_another():
    for protocol in PROTOCOLS:
        folder = LIBRARY / protocol
        assert {path.name for path in folder.iterdir() if path.is_dir()} == set(ROLE_MAY_INCLUDE)
        for role, allowed in ROLE_MAY_INCLUDE.items():
            assert breaches(folder / role, lambda _, path: path[0] == "core" or (
                path[0] == protocol and path[1] in {role, *allowed})) == []
        assert breaches(folder, lambda _, path: path[0] in ("core", protocol) or (
            path[0] in PROTOCOLS and path[1] == "profile.h")) == []


def test_the_files_of_the_pipeline_and_its_users_form_no_circle():
    needs = collections.defaultdict(set)
    for source in sources(ROOT / "pipeline") + sources(ROOT / "analyzer"):
        module = str(source.relative_to(ROOT).with_suffix(""))
        needs[module] |= {name.removesuffix(".h") for name in includes(source)} - {module}
    graphlib.TopologicalSorter(needs).prepare()


def test_no_folder_is_crowded():
    counts = collections.Counter(source.parent for folder in (*MAY_INCLUDE, LIBRARY)
                                 for source in sources(ROOT / folder))
    assert {folder: count for folder, count in counts.items() if count > MOST_FILES} == {}


def test_the_diagram_names_real_places_and_the_page_every_folder():
    page = (ROOT / "docs" / "architecture.md").read_text()
    diagram = re.search(r"```text\n(.*?)```", page, re.S)[1].replace("PROTOCOL", "sikonetz")
    places = re.findall(r"[\w-]+/[\w/]*", diagram)
    assert len(places) > 10
    assert [place for place in places if not any(ROOT.glob(place.rstrip("/") + "*"))] == []
    folders = {source.parent.relative_to(ROOT).parts[:2] for folder in MAY_INCLUDE
               for source in sources(ROOT / folder)}
    assert [parts for parts in folders if f"{parts[-1]}/`" not in page] == []


def test_the_rules_that_the_librarys_comments_cite_exist():
    text = re.sub(r"\n\s*\* ", " ", "".join(source.read_text() for source in sources(LIBRARY)))
    cited = {name for names in re.findall(r"\(rules? ([^)]+)\)", text)
             for name in re.findall(r"\w+\.[\w-]+", names)}
    assert len(cited) > 20
    assert cited - {rule.id for rule in conformance.rules()} == set()


def test_the_lists_of_sources_are_current():
    done = subprocess.run([ROOT / "dev", "sources", "--check"], capture_output=True, text=True,
                          timeout=PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr
