"""Follows a slab that a rule names by its id, when the modeller has deleted it and drawn it again."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..inputs.project import Project
from .elements import Element
from .shapes import centre

SAME_PLACE = 0.3  # m


def following(project: Project, elements: Sequence[Element]) -> tuple[Project, list[str]]:
    """The project with the ids of the slabs that now lie where its own did, and a warning for each."""
    places = {name: place for rule in project.rules for name, place in rule.places}
    if not (lost := sorted(places.keys() - {one.id for one in elements})):
        return project, []
    named = {name for rule in project.rules for name in rule.ids}
    new = [one for one in elements if one.kind == "slab" and one.solid and not one.left_out and one.id not in named]
    new = [one for one in new if not one.body.plan.is_empty]
    positions = np.reshape([(*centre(one.body.plan), one.body.top) for one in new], (-1, 3))
    heirs, warnings = dict[str, str](), []
    for name in lost:
        distances = np.linalg.norm(positions - places[name], axis=1)
        # A finish lies within reach too, so the slab must be clearly the nearest.
        first, second = (*np.sort(distances)[:2].tolist(), np.inf, np.inf)[:2]
        if first <= SAME_PLACE and 2 * first < second and (slab := new[distances.argmin()]).id not in heirs.values():
            heirs[name] = slab.id
            warnings.append(f"The slab {name} is gone; its rules go to {slab} ({slab.id}), which lies in its place.")
    rules = (replace(rule, ids=frozenset(heirs.get(name, name) for name in rule.ids)) for rule in project.rules)
    return replace(project, rules=tuple(rules)), warnings
