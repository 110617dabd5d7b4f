"""The score of the probabilities given for one question."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.scoring._bootstrap import Interval, block_interval, blocks_of
from seiswatch_detectors.scoring._counts import Confusion, clopper_pearson, cross_table_delta_aic, share
from seiswatch_detectors.scoring._probabilities import (
    TENTHS,
    brier_score,
    entropy,
    information_gains,
    reliability_table,
    roc_area,
)
from seiswatch_detectors.scoring._score import LEAST_OUTCOMES, Score, Verdict, in_words, plain
from seiswatch_detectors.scoring._sizes import SIZE_BANDS, frequency_by_size, roc_area_within_sizes
from seiswatch_detectors.times import HOUR, format_time
from seiswatch_detectors.wording import counted

UNIT = "bits per forecast"

_ROUNDING = 1e-9
_RARE_BELOW = 0.05
_RARE_EDGES = (0.0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1.0)


@dataclass(frozen=True, slots=True)
class Settled:
    """Settled forecasts in time order. NaN marks what did not happen, and a rival that said nothing."""

    time: Floats
    probability: Floats
    base_rate: Floats
    alarm: Floats
    size: Floats
    group: Floats
    happened_at: Floats
    rivals: Mapping[str, Floats]

    @property
    def happened(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.happened_at)


def score_forecasts(region: str, detector: str, question: str, settled: Settled, *, tables: bool = True) -> Score:
    """Skilled means both a gain over the base rate and a ROC area above a half, each beyond its interval.

    Gain alone would reward any constant that is nearer to the region's true rate than the base rate is. The area
    compares clusters of like size only, or one such constant for each size would pass as well.
    """
    if not len(settled.time):
        return Score.empty(region, detector, question, UNIT)
    happened, blocks = settled.happened, _blocks(settled.group)
    gain = block_interval(information_gains(settled.probability, happened, settled.base_rate), blocks)
    area = _roc_interval(settled, blocks)
    sequences, with_hit, with_miss = (len(np.unique(settled.group[rows])) for rows in (..., happened, ~happened))
    verdict: Verdict = "skilled" if gain.low > 0 and area.low > 0.5 + _ROUNDING else "no skill shown"
    if min(with_hit, with_miss) < LEAST_OUTCOMES:
        verdict = "too few outcomes"
    calls = Confusion.of(settled.alarm, happened)
    sentence = (
        f"Its record here for {in_words(question)}: {verdict}. {_evidence(verdict, gain, calls, sequences, with_hit)}"
    )
    details = {}
    if tables:
        details = {
            "since": format_time(settled.time[0]),
            "until": format_time(settled.time[-1]),
            "sequences": sequences,
            "sequences_that_happened": with_hit,
            "roc_area": area._asdict(),
            **_tables(settled, calls),
        }
    skill, low, high = plain(gain)
    return Score(
        region=region,
        detector=detector,
        question=question,
        verdict=verdict,
        outcomes=len(happened),
        skill=skill,
        low=low,
        high=high,
        unit=UNIT,
        sentence=sentence,
        tables=plain(details),
    )


def _blocks(groups: Floats) -> NDArray[np.intp]:
    """A handful of clusters would give a falsely narrow interval; as one block they give none."""
    blocks = blocks_of(groups)
    return blocks if blocks.max() + 1 >= LEAST_OUTCOMES else np.zeros_like(blocks)


def _roc_interval(settled: Settled, blocks: NDArray[np.intp]) -> Interval:
    area, influence = roc_area_within_sizes(settled.probability, settled.happened, settled.size)
    if math.isnan(area):
        return Interval(math.nan, math.nan, math.nan)
    _, low, high = block_interval(influence, blocks)
    return Interval(area, max(low, 0.0), min(high, 1.0))


def _largest_sequence_share(gains: Floats, groups: Floats) -> float:
    """The part of a positive total gain that the best one sequence gave."""
    totals = np.bincount(np.unique(groups, return_inverse=True)[1], gains)
    return totals.max() / totals.sum() if totals.sum() > 0 else math.nan


def _evidence(verdict: Verdict, gain: Interval, calls: Confusion, sequences: int, with_hit: int) -> str:
    total, raised = calls.tp + calls.fp + calls.fn + calls.tn, calls.tp + calls.fp
    settled = f"{counted(total, 'settled forecast')} in {counted(sequences, 'sequence')}"
    if verdict == "too few outcomes":
        return (
            f"It has {settled}, and the earthquake came in {with_hit:,} of those sequences; "
            f"a verdict needs {LEAST_OUTCOMES} with it and {LEAST_OUTCOMES} without."
        )
    text = f"Over {settled} it gained {gain.estimate:.3f} bits each on the base rate "
    text += f"(95% interval {gain.low:.3f} to {gain.high:.3f})"
    if verdict == "no skill shown" and gain.low > 0:
        text += ", but its higher forecasts did not come true clearly more often than its lower ones"
    if raised:
        text += f"; {calls.tp:,} of the {raised:,} at alert level came true ({calls.positive_predictive_value:.0%}), "
        text += f"against {(calls.tp + calls.fn) / total:.0%} of all"
    return text + "."


def _tables(settled: Settled, calls: Confusion) -> dict[str, Any]:
    probability, base_rate, happened = settled.probability, settled.base_rate, settled.happened
    edges = _RARE_EDGES if base_rate.mean() < _RARE_BELOW else TENTHS
    reliability = reliability_table(probability, happened, edges)
    leads = (settled.happened_at - settled.time)[happened & (settled.alarm > 0)] / HOUR
    own_entropy, base_entropy = entropy(probability, happened), entropy(base_rate, happened)
    return {
        "happened": int(happened.sum()),
        "frequency": happened.mean(),
        "mean_probability": probability.mean(),
        "mean_base_rate": base_rate.mean(),
        "gain_on_frequency_bits": information_gains(
            probability, happened, frequency_by_size(happened, settled.size)
        ).mean(),
        "largest_sequence_share": _largest_sequence_share(
            information_gains(probability, happened, base_rate), settled.group
        ),
        "brier_score": brier_score(probability, happened),
        "base_brier_score": brier_score(base_rate, happened),
        "entropy": own_entropy,
        "base_entropy": base_entropy,
        "delta_entropy": own_entropy - base_entropy,
        "delta_aic": cross_table_delta_aic(
            [row.happened for row in reliability], [row.forecasts - row.happened for row in reliability]
        ),
        "decisions": calls.describe(),
        "probability_gain": share(calls.positive_predictive_value, happened.mean()),
        "median_lead_hours": np.median(leads) if len(leads) else None,
        "reliability": [asdict(row) for row in reliability],
        "by_size": [
            {"min_size": least, "max_size": most, **_validation(settled, rows, edges)}
            for least, most in SIZE_BANDS
            if (rows := (settled.size >= least) & (settled.size <= most)).any()
        ],
        "rivals": {
            name: _comparison(settled, rival)
            for name, rival in sorted(settled.rivals.items())
            if not np.isnan(rival).all()
        },
    }


def _validation(settled: Settled, rows: NDArray[np.bool_], edges: tuple[float, ...]) -> dict[str, Any]:
    probability, happened = settled.probability[rows], settled.happened[rows]
    low, high = clopper_pearson(int(happened.sum()), len(happened))
    return {
        "forecasts": len(happened),
        "happened": int(happened.sum()),
        "mean_probability": probability.mean(),
        "frequency": happened.mean(),
        "frequency_low": low,
        "frequency_high": high,
        "gain_bits": information_gains(probability, happened, settled.base_rate[rows]).mean(),
        "roc_area": roc_area(probability, happened),
        "reliability": [asdict(row) for row in reliability_table(probability, happened, edges)],
    }


def _comparison(settled: Settled, rival: Floats) -> dict[str, Any]:
    """The gain over a rival, on the forecasts that both made."""
    rows = ~np.isnan(rival)
    rival, happened = rival[rows], settled.happened[rows]
    gain = block_interval(information_gains(settled.probability[rows], happened, rival), _blocks(settled.group[rows]))
    return {
        "forecasts": len(rival),
        "gain_bits": gain.estimate,
        "low": gain.low,
        "high": gain.high,
        "rival_gain_bits": information_gains(rival, happened, settled.base_rate[rows]).mean(),
        "rival_brier_score": brier_score(rival, happened),
        "rival_roc_area": roc_area_within_sizes(rival, happened, settled.size[rows])[0],
    }
