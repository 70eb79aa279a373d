"""The criterion that a study asks for."""

from ops_dampers.analysis.record_study import with_records
from ops_dampers.criteria.base import DesignCriterion, SearchOptions
from ops_dampers.criteria.linear.criterion import LinearCriterion
from ops_dampers.criteria.linear.energy_index import EnergyCriterion
from ops_dampers.criteria.linear.random_vibration import RandomCriterion
from ops_dampers.criteria.linear.transfer_function import TransferCriterion
from ops_dampers.criteria.peaks.criterion import PeakCriterion
from ops_dampers.model.prepared import PreparedStudy

LINEAR_CRITERIA: dict[str, type[LinearCriterion]] = {
    "transfer-function": TransferCriterion,
    "random-vibration": RandomCriterion,
    "energy-index": EnergyCriterion,
}


def linear_criterion(bare: PreparedStudy) -> LinearCriterion:
    assert bare.study.criterion is not None
    return LINEAR_CRITERIA[bare.study.criterion.kind].of(bare)


def criterion_of(bare: PreparedStudy, options: SearchOptions) -> DesignCriterion:
    """Peaks under records, unless the study names another."""
    if bare.study.criterion:
        return linear_criterion(bare)
    return PeakCriterion(with_records(bare if options.engine == "opensees" else bare.with_hinges()))
