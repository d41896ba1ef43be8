"""Usage: regenerate.py BUSPROOF [NAME...]

Writes the captures of the named folders, or of all, and their expected decodes.
"""
import subprocess
import sys

from builders import recipes


def update(path, contents):
    if not path.exists() or path.read_bytes() != contents:
        path.write_bytes(contents)
        print(f"wrote {path.relative_to(recipes.FOLDER.parent)}")


def main(program, *names):
    captures = recipes.all_captures()
    for name in set(names) - {path.parent.name for path in captures}:
        sys.exit(f"captures/{name}/make.py makes no captures")
    chosen = [path for path in captures if not names or path.parent.name in names]
    for path in chosen:
        update(path, recipes.contents(path))
    for path in chosen:
        done = subprocess.run([program, "decode", "--all", path], stdout=subprocess.PIPE)
        if done.returncode != 0:
            sys.exit(f"{path} does not decode")
        update(recipes.expected_decode(path), done.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
