"""What is usual for a cluster of each size: the baseline of every forecast of a larger earthquake."""

from bisect import bisect_right

from seiswatch_detectors.foreshock._model import BaseRate, ForeshockModel
from seiswatch_detectors.foreshock._probabilities import target_share
from seiswatch_detectors.foreshock._settings import ForeshockSettings


class BaseRates:
    """The frequencies in a model's training, carried to a region's cut-off and target."""

    def __init__(self, model: ForeshockModel, min_magnitude: float, settings: ForeshockSettings) -> None:
        def of_target(band: BaseRate) -> float:
            law = settings.target_magnitude, settings.magnitude_exponent, settings.bin_width
            shares = enumerate(band.magnitude_shares)
            return band.rate * sum(share * target_share(min_magnitude + step / 10, *law) for step, share in shares)

        self._least_sizes = [band.min_size for band in model.base_rates]
        self._rates = [(band.rate, of_target(band)) for band in model.base_rates]

    def of(self, size: int) -> tuple[float, float]:
        """For any larger earthquake, and for one that also reaches the target magnitude."""
        return self._rates[bisect_right(self._least_sizes, size) - 1]
