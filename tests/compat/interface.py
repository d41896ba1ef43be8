"""The library's C interface, as compilers see it."""
import json
import re
import subprocess

from product import BUILD, PATIENCE, ROOT

LIBRARY = BUILD / ".libs" / "libbusproof.so"
HEADERS = ROOT / "reference-impl" / "include"


def output_of(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=PATIENCE,
                          **options)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout


def abi():
    """abigail's description of the built library, without this machine's paths."""
    return output_of("abidw", "--headers-dir", HEADERS, "--drop-private-types",
                     "--exported-interfaces-only", "--no-corpus-path", "--no-comp-dir-path",
                     "--no-show-locs", "--short-locs", "--no-elf-needed", LIBRARY)


def includes(folder):
    return "".join(f"#include <busproof/{header.name}>\n"
                   for header in sorted((folder / "busproof").iterdir()))


def members(record):
    for node in record.get("inner", []):
        if node["kind"] in ("FieldDecl", "IndirectFieldDecl") and "name" in node:
            yield node["name"]


def expressions(folder):
    """A number for everything that the headers in `folder` declare."""
    source = includes(folder)
    macros = output_of("clang", "-I", folder, "-E", "-dM", "-xc", "-", input=source)
    yield from re.findall(r"^#define (BP_\w+) \(?(?:INT64|\d)", macros, re.M)
    tree = json.loads(output_of("clang", "-I", folder, "-fsyntax-only", "-Xclang",
                                "-ast-dump=json", "-xc", "-", input=source))["inner"]
    for node, after in zip(tree, tree[1:] + [{}]):
        name = node.get("name") or after.get("name", "")
        if node["kind"] == "EnumDecl":
            yield from (each["name"] for each in node["inner"] if each["name"].startswith("BP_"))
        elif not name.startswith("bp_"):
            continue
        elif node["kind"] == "RecordDecl" and node.get("completeDefinition"):
            record = f"struct {name}" if node.get("name") else name
            yield f"sizeof({record})"
            for member in members(node):
                yield f"offsetof({record}, {member})"
                yield f"sizeof((({record} *)0)->{member})"
        elif node["kind"] in ("FunctionDecl", "VarDecl"):
            yield f"sizeof(&{name})"
        elif node["kind"] == "TypedefDecl":
            yield f"sizeof({name} *)"


def values(released, folder, program):
    """What the released headers' names stand for with the headers in `folder`."""
    lines = "".join(f'printf("%s = %lld\\n", "{each}", (long long)({each}));\n'
                    for each in expressions(released))
    output_of("cc", "-I", folder, "-xc", "-", "-o", program,
              input=f"#include <stdio.h>\n{includes(released)}int main(void) {{\n{lines}}}\n")
    return output_of(program).splitlines()
