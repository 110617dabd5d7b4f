"""The years before 2005, on which the settings were chosen, and what each topic of inputs adds."""

import numpy as np

from benchmarks.skill.ensemble.scored import WHOLE_CATALOGS, before_the_cut, from_the_cut
from benchmarks.skill.results import signed, worded
from seiswatch_detectors.ensemble._inputs import TOPICS
from seiswatch_detectors.ensemble._network import bundled_networks
from seiswatch_detectors.scoring import information_gains

COLUMNS = (
    "Catalog",
    "Before 2005, cross-validated",
    "From 2005, with `magnitudes`",
    *(f"and `{t}`" for t in TOPICS[1:]),
)


def lead_knowing(scored, last_topic):
    terms = bundled_networks().terms(scored.futures.inputs[scored.chosen], np.full(len(scored.chosen), last_topic))
    return information_gains(-np.expm1(-np.exp(terms.log_hazard)), scored.happened, scored.baseline).mean()


def rows():
    for name in WHOLE_CATALOGS:
        later = from_the_cut(name)
        yield name, worded(before_the_cut(name).lead), *(signed(lead_knowing(later, t)) for t in range(len(TOPICS)))
