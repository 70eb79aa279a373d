"""Braces that work in one direction only.

At rest such a brace is just slack or just taut, so the frame's tangent stiffness says little of how it sways, and may
be nothing. A pair of them sways as two braces of half the stiffness that work both ways.
"""

from itertools import takewhile

import numpy as np

from ops_dampers.engines.opensees.hinges.driving import material_stresses
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Behaviour, Command, Model

_STRAIN = 5e-4
_STRETCH = 2e-3
"""In metres: about as far as that strain stretches a brace."""
_SLACK = 0.1
"""A material is one-sided if its stiffness one way is below this share of that the other way."""


def _brace_materials(model: Model) -> dict[int, float]:
    """The tags of the materials in bars and links, each with a small strain or stretch to try it at."""
    found = {}
    for element in model.named("element"):
        kind = str(element[1]).lower()
        if kind in ("truss", "corottruss") and len(element) > 6 and not isinstance(element[6], str):
            found[int(element[6])] = _STRAIN
        elif kind in ("zerolength", "twonodelink") and "-mat" in element:
            tags = takewhile(lambda word: not isinstance(word, str), element[element.index("-mat") + 1 :])
            found |= dict.fromkeys(map(int, tags), _STRETCH / model.metres)
    return found


def _secants(model: Model, strains: dict[int, float], sign: int) -> dict[int, float]:
    paths = {tag: sign * strain * np.array([0.25, 0.5, 0.75, 1.0]) for tag, strain in strains.items()}
    return {tag: sign * float(each[-1]) / strains[tag] for tag, each in material_stresses(model, paths).items()}


def two_sided_materials(model: Model) -> dict[Command, Command]:
    """An elastic material to stand for each one-sided one. This wipes the model now in this process."""
    if model.behaviour != Behaviour.UNKNOWN or not (strains := _brace_materials(model)):
        return {}
    try:
        pulled, pushed = _secants(model, strains, 1), _secants(model, strains, -1)
    except opensees().OpenSeesError:  # a material that needs the rest of the model
        return {}
    return {
        command: ("uniaxialMaterial", "Elastic", tag, (pulled[tag] + pushed[tag]) / 2)
        for command in model.named("uniaxialMaterial")
        if (tag := command[2]) in strains and min(pulled[tag], pushed[tag]) < _SLACK * max(pulled[tag], pushed[tag])
    }
