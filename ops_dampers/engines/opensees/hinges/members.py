"""What a hinge's inelastic deformation does to the responses of its own element, while no node moves."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.hinges.survey import Channel
from ops_dampers.engines.opensees.members.gauges import MemberGauges
from ops_dampers.engines.opensees.members.responses import PLASTIC
from ops_dampers.engines.opensees.reduction.probe import Probe

_PUSHES = 16
_UNEXPLAINED = 0.2
"""A force that its element's yielding parts leave more of than this is carried by some other part."""


def direct_effects(probe: Probe, gauges: MemberGauges, channels: Sequence[Channel]) -> Array:
    """Shape (members' channels, `channels`), for a unit of inelastic deformation. `probe` is of the elastic twin.

    An element's end forces follow from the forces of its sites by statics, which random loads reveal.
    """
    effects = np.zeros((len(gauges.offsets), len(channels)))
    by_element: dict[int, list[int]] = defaultdict(list)
    for index, channel in enumerate(channels):
        by_element[channel.specimen.site.tag].append(index)
    starts = np.cumsum([0, *gauges.widths])
    for row, column, weight, owner in zip(gauges.rows, gauges.columns, gauges.weights, gauges.owners, strict=True):
        for index in by_element[gauges.queries[owner][1]] if PLASTIC in gauges.queries[owner] else ():
            if channels[index].component == column - starts[owner]:
                effects[row, index] += weight * _unit(channels[index])

    elastic = gauges.elastic()
    tags = np.array([-1 if query[0] == "nodeDisp" else query[1] for query in elastic.queries], dtype=int)[
        elastic.owners
    ]
    hinged = [index for tag in np.unique(tags).tolist() for index in by_element[tag]]
    if not hinged:
        return effects
    sites = list(dict.fromkeys(channels[index].specimen for index in hinged))
    ends = np.cumsum([sum(elastic.widths), *(len(each.springs) for each in sites)])

    def read() -> Array:
        return np.concatenate([elastic.answers(), *(each.site.forces() for each in sites)])

    random = np.random.default_rng(0)
    arms = np.where(probe.freedoms.translations, 1.0, probe.freedoms.extent / 10)
    pushes = np.array([probe.push(random.standard_normal(len(arms)) * arms, read) for _ in range(_PUSHES)])
    answers, *forces = np.split(pushes, ends[:-1], axis=1)
    for row, column, weight, tag in zip(elastic.rows, elastic.columns, elastic.weights, tags.tolist(), strict=True):
        own = [k for k, each in enumerate(sites) if each.site.tag == tag]
        statics = _statics([forces[k] for k in own], answers[:, column]) if own else []
        for index in by_element[tag] if statics else ():
            specimen, component, _ = channels[index]
            relieved = specimen.gauge.stiffness[:, component] * _unit(channels[index])
            effects[row, index] -= weight * statics[own.index(sites.index(specimen))] @ relieved
    return effects


def _unit(channel: Channel) -> float:
    """The site's own deformation that is one unit of the hinge's."""
    return float((channel.specimen.volume * channel.specimen.springs[channel.component]) ** -0.5)


def _statics(forces: list[Array], response: Array) -> list[Array]:
    """For each site, the weights on its forces that give the response. Empty if none do."""
    known = np.hstack(forces)
    weights = np.linalg.lstsq(known, response, rcond=1e-9)[0]
    if np.linalg.norm(known @ weights - response) > _UNEXPLAINED * np.linalg.norm(response):
        return []
    return np.split(weights, np.cumsum([each.shape[1] for each in forces])[:-1])
