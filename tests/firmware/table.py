"""The table of figures in docs/library.md."""
import re

from product import ROOT

PAGE = ROOT / "docs" / "library.md"
HEAD = "| part | flash | state | stack | sink or picture |\n|---|--:|--:|--:|--:|\n"
TABLE = re.compile(re.escape(HEAD) + r"((?:\|.*\n)*)")

# Another compiler, or a small change, should not make the page wrong.
TOLERATED_SHARE, TOLERATED_BYTES = 0.1, 128


def write(figures_of):
    rows = "".join(f"| `{name}` | " + " | ".join(f"{size:,}" if size else "-" for size in figures)
                   + " |\n" for name, figures in figures_of.items())
    PAGE.write_text(TABLE.sub(HEAD + rows, PAGE.read_text()))


def published():
    rows = (row.strip("| ").split(" | ") for row in TABLE.search(PAGE.read_text())[1].splitlines())
    return {name.strip("`"): [int(size.replace(",", "").replace("-", "0")) for size in sizes]
            for name, *sizes in rows}


def agree(said, measured):
    return all(abs(old - new) <= max(TOLERATED_BYTES, TOLERATED_SHARE * new)
               for old, new in zip(said, measured))


def stale(figures_of):
    """The parts whose row is missing, left over or too far off."""
    said = published()
    return sorted(name for name in said.keys() | figures_of.keys()
                  if name not in said or name not in figures_of
                  or not agree(said[name], figures_of[name]))
