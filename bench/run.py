"""Measures busproof beside other programs on generated captures, and prints a Markdown table.
The exit status is 1 if a target is missed."""
import argparse
import os
import pathlib
import re
import shutil
import sys

import files
import ptys
import table
from tshark import open_folder

ROWS = ["check", "text", "tshark", "json", "plugin", "serial", "others", "memory", "saturation",
        "reply", "suites"]


def read_arguments():
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help="any of " + ", ".join(ROWS))
    parser.add_argument("--packets", type=int, default=1_000_000, help="in each capture")
    parser.add_argument("--seconds", type=float, default=30, help="of the saturated line")
    arguments = parser.parse_args()
    if not set(arguments.rows) <= set(ROWS) or arguments.packets < 1000 or arguments.seconds <= 0:
        parser.error(f"the rows are {', '.join(ROWS)}; a capture has at least 1000 packets")
    return arguments


def machine():
    model = re.search(r"model name\s*: (.*)", pathlib.Path("/proc/cpuinfo").read_text())
    return f"{model[1] if model else os.uname().machine}, {os.cpu_count()} cores"


def measure(name, bench, seconds):
    if name == "saturation":
        return ptys.saturation(bench, seconds)
    return ptys.reply(bench) if name == "reply" else getattr(files, name)(bench)


def main():
    arguments = read_arguments()
    bench = files.Bench(open_folder(), arguments.packets)
    print(f"Captures of {arguments.packets:,} packets, output to /dev/null; {machine()}.\n")
    print(table.HEADING, flush=True)
    all_met = True
    try:
        for name in dict.fromkeys(arguments.rows or ROWS):
            for row in measure(name, bench, arguments.seconds):
                print(row.markdown(), flush=True)
                all_met &= row.met
    finally:
        bench.close()
        shutil.rmtree(bench.folder)
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
