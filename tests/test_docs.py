"""The docs say what the product does."""
import os
import re
import subprocess

import pytest

import generated_docs
from product import BUILD, PATIENCE, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def console_blocks():
    return [pytest.param(block, id=f"{page.name}:{number}") for page in PAGES
            for number, block in enumerate(re.findall(r"```console\n(.*?)```", page.read_text(),
                                                      re.S), 1)]


@pytest.mark.parametrize("block", console_blocks())
def test_the_commands_in_the_docs_print_what_is_shown(block, tmp_path):
    # They run beside links to the checkout, so that the files they write land elsewhere.
    for folder in ("captures", "conformance", "docs", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    environment = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
        done = subprocess.run(["bash", "-c", command], cwd=tmp_path, env=environment, text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, timeout=PATIENCE)
        printed = [line.strip() for line in done.stdout.split("\n")]
        assert done.returncode == 0 or (done.returncode == 1 and shown), (command, done.stdout)
        assert [line for line in shown.split("\n")
                if line.strip() not in printed + ["", "…"]] == [], (command, done.stdout[-3000:])


@pytest.mark.parametrize("name", generated_docs.PAGES)
def test_the_generated_pages_are_current(name):
    is_current = (ROOT / "docs" / name).read_text() == generated_docs.PAGES[name]()
    assert is_current, "run ./dev docs"


def test_every_link_in_the_docs_leads_to_a_file_and_the_readme_names_every_page():
    links = {(page, target) for page in PAGES
             for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text())}
    assert [link for link in links if not (link[0].parent / link[1]).exists()] == []
    named = {ROOT / target for page, target in links if page == PAGES[0]}
    assert set(PAGES[1:]) - named == set()
