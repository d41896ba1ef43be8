"""The table of results."""
from typing import NamedTuple


class Row(NamedTuple):
    job: str
    ours: str
    beside: str
    result: str
    target: str = ""
    met: bool = True

    def markdown(self):
        verdict = "" if not self.target else "yes" if self.met else "**no**"
        return "| " + " | ".join([*self[:-1], verdict]) + " |"


HEADING = "| job | ours | beside | result | target | met |\n|---|---|---|---|---|---|"


def at_least(figure, target, unit):
    return f"{figure:.1f}{unit}", f"at least {target}", figure >= target


def at_most(figure, target, unit):
    return f"{figure:.2f}{unit}", f"at most {target}", figure <= target
