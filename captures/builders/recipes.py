"""Finding the recipes: the functions marked with @capture in each captures/NAME/make.py."""
import importlib
import pathlib

FOLDER = pathlib.Path(__file__).resolve().parent.parent
RECIPES = {}


def capture(name):
    """Marks a function that returns the contents of the file `name`, as bytes or text."""
    def mark(recipe):
        path = FOLDER / recipe.__module__.split(".")[0] / name
        assert path not in RECIPES, f"two recipes make {path}"
        RECIPES[path] = recipe
        return recipe
    return mark


def all_captures():
    """The path of every capture, in order."""
    for script in FOLDER.glob("*/make.py"):
        importlib.import_module(f"{script.parent.name}.make")
    return sorted(RECIPES)


def contents(path):
    made = RECIPES[path]()
    return made.encode() if isinstance(made, str) else made


def expected_decode(path):
    """Where the output of `busproof decode --all` for a capture is kept."""
    return path.with_name(path.name + ".txt")
