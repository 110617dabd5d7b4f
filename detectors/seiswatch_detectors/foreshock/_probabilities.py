"""Arithmetic on probabilities: combining forecasts, and the size of the target."""

from collections.abc import Sequence

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.odds import logistic, logit


def combine_probabilities(probabilities: Sequence[float], base_rate: float) -> float:
    """Combine forecasts by Utsu's multi-element formula: logit P = Σ logit Pᵢ − (N − 1) logit P₀.

    It holds for forecasts of one question from independent evidence, and overstates when they share evidence.

    Args:
        probabilities: The N forecasts Pᵢ, each strictly between 0 and 1.
        base_rate: P₀, the probability with no evidence.

    Returns:
        The combined probability.

    >>> round(combine_probabilities([0.2, 0.2], base_rate=0.1), 2)
    0.36
    """
    for probability in (*probabilities, base_rate):
        if not 0 < probability < 1:
            raise InputError(f"probabilities to combine must lie strictly between 0 and 1, and {probability} does not")
    return logistic(sum(map(logit, probabilities)) - (len(probabilities) - 1) * logit(base_rate))


def target_share(
    largest_magnitude: float, target_magnitude: float, exponent: float = 0.8, bin_width: float = 0.1
) -> float:
    """The probability that the larger event which follows a foreshock reaches a magnitude.

    Nomura and Ogata give P(target > M1 + m | foreshock) = 10^(−0.8 m).

    Args:
        largest_magnitude: M1, the cluster's largest magnitude so far.
        target_magnitude: The magnitude to reach.
        exponent: The 0.8 of the formula.
        bin_width: The step of the catalog's magnitudes. To reach a magnitude is to exceed the bin below it.

    Returns:
        The probability.

    >>> round(target_share(largest_magnitude=4.9, target_magnitude=6.0), 3)
    0.158
    """
    return 10 ** (-exponent * max(target_magnitude - bin_width - largest_magnitude, 0.0))
