"""Making modal damping right on a frame with joint elements.

They run only under the Transformation handler, where a leader must have a higher tag than its followers. The leader
is the joint's centre node, which the element makes itself, so its tag can be changed without the script.
"""

from collections.abc import Collection
from dataclasses import replace
from itertools import count

from ops_dampers.engines.opensees.constraints import Constraints, centre_position, is_joint
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.model import Command, Model

_ON_ONE_NODE = ("mass", "load", "fix", "sp")


def with_centres_last(model: Model, geometry: Geometry, constraints: Constraints, named: Collection[int]) -> Model:
    """With new tags for the centres that come too early, unless they are among the nodes `named` elsewhere."""
    early = {tie.leader for tie in constraints.ties if tie.follower > tie.leader} - set(named)
    centres = [joint[centre_position(joint)] for joint in filter(is_joint, model.named("element"))]
    tags = dict(zip((centre for centre in centres if centre in early), count(max(geometry.coordinates) + 1)))

    def retagged(command: Command) -> Command:
        position = centre_position(command) if is_joint(command) else 1
        if not (is_joint(command) or command[0] in _ON_ONE_NODE) or command[position] not in tags:
            return command
        return (*command[:position], tags[command[position]], *command[position + 1 :])

    return replace(model, commands=tuple(map(retagged, model.commands)))
