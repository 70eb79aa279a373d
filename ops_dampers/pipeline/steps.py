"""The search and the check in OpenSees, which a design may go through more than once."""

from ops_dampers.criteria.base import DesignCriterion, SearchOptions, Solution


def search_and_verify(criterion: DesignCriterion, options: SearchOptions) -> Solution:
    log = criterion.prepared.log
    with log.timed("optimize"):
        solution = criterion.search(options)
    if options.verify == "none":
        return solution
    with log.timed("verify"):
        log.stage("Verifying")
        return solution.verified(options)
