"""Repeats the runs over real sockets and ptys under load, and compares their verdicts."""
import collections
import pathlib
import subprocess
import sys
import tempfile

import product
from conformance import outcomes, problems
from test_real_links import verdicts_over_real_links


def one_run():
    running = []

    def start(*arguments):
        running.append(product.Running(*arguments))
        return running[-1]

    with tempfile.TemporaryDirectory() as folder:
        try:
            return verdicts_over_real_links(start, pathlib.Path(folder))
        finally:
            for each in running:
                each.stop()


def main(runs, busy_loops):
    load = [subprocess.Popen(["sh", "-c", "while :; do :; done"]) for _ in range(busy_loops)]
    seen = collections.defaultdict(collections.Counter)
    try:
        for run in range(1, runs + 1):
            for model, report in one_run().items():
                for case, outcome in outcomes(report).items():
                    seen[model, case][outcome] += 1
                for problem in problems(report)[:3] + [report["stopped"]] * bool(report["stopped"]):
                    print(f"run {run}, {model}: {problem}")
            print(f"run {run} of {runs} is done", flush=True)
    finally:
        for process in load:
            process.kill()
    unsteady = {key: counts for key, counts in seen.items() if list(counts.values()) != [runs]}
    for (model, case), counts in unsteady.items():
        print(f"{model} {case}: {dict(counts)}")
    print(f"{len(seen) - len(unsteady)} of {len(seen)} verdicts were the same in {runs} runs")
    return bool(unsteady)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
