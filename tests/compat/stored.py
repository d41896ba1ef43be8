"""What the product makes of the files that a release's users have stored."""
import json
import tarfile

import conformance
from product import busproof, decode

# Words for people, which may change, and findings, which a later release may correct.
MAY_CHANGE = ("summary", "findings")


def capture(path):
    return {"check": busproof("check", path, status=None).returncode,
            "messages": [{key: value for key, value in message.items() if key not in MAY_CHANGE}
                         for message in decode(path)]}


def run(*arguments):
    done = busproof("conform", "--format", "json", *arguments, status=None)
    assert done.stdout, done.stderr
    report = json.loads(done.stdout)
    return {"status": done.returncode, "outcomes": conformance.outcomes(report),
            "deviations": {case["id"]: case["deviation"] for case in report["cases"]
                           if case["deviation"]}}


def runs(release):
    suite = ("mipick-tcp", "--suite", release / "line.suite")
    fault = ("--fault", "content-in-bcd")
    return {"suite": run(*suite), "suite with a fault": run(*suite, *fault),
            "deviations": run(*suite, *fault, "--deviations", release / "agreed.deviations"),
            "device file": run("ap03", "--device-file", release / "device.ini", "--select",
                               "device-file")}


def cases_in_suites(release, folder):
    """The release's own suites, read as a user's files: they hold all of the language."""
    with tarfile.open(release / "suites.tar.xz") as archive:
        archive.extractall(folder)
    found = {}
    for model, families in {"mipick-tcp": ["mipick"], "mx08": ["sikonetz"], "ap03-v2": ["sikonetz"],
                            "sx602-dp": ["profibus", "siebert"],
                            "sx602-dn": ["devicenet", "siebert"]}.items():
        flags = [word for family in families for path in sorted((folder / family).iterdir())
                 for word in ("--suite", path)]
        listed = busproof("conform", model, "--dry-run", *flags).stdout
        found[model] = [line.split("\t")[0] for line in listed.split("\n") if "\t" in line]
    return found
