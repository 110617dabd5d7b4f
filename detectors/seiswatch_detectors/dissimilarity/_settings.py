"""The settings of the dissimilarity detector. The defaults are the paper's, where it has one."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from seiswatch_detectors.modelfiles import ModelSource
from seiswatch_detectors.settings import Settings

StationCode = Annotated[str, StringConstraints(strip_whitespace=True, to_upper=True, min_length=1)]
Pair = tuple[StationCode, StationCode]
Measure = Literal["victor_purpura", "cauchy_schwarz"]

QPerDay = Annotated[float, Field(gt=0, le=1e6)]
TauHours = Annotated[float, Field(ge=0.001, le=1000)]
DitherDays = Annotated[float, Field(gt=0, le=120)]


class DissimilaritySettings(Settings):
    pairs: tuple[Pair, ...] = ()
    """Stations to compare, as STA or NET.STA. With none, each active station is paired with its nearest."""
    neighbours: int = Field(1, ge=1, le=10)
    """How many neighbours each station is paired with when no pairs are named."""
    source: Literal["auto", "picks", "nearest"] = "auto"
    """Who gets an event's spike: the stations that picked it, the nearest, or (auto) the nearest if it has no picks."""
    max_magnitude: float = Field(2.0, ge=-3, le=10)
    """The largest event that makes a spike."""
    measure: Measure = "victor_purpura"
    """The distance between two trains."""
    q_per_day: QPerDay = 100.0
    """Victor-Purpura's cost of moving a spike by a day."""
    tau_hours: TauHours = 2.5
    """The width of Cauchy-Schwarz's kernel."""
    window_days: float = Field(2.0, gt=0, le=60)
    """The length of the trains that are compared."""
    step_hours: float = Field(1.0, ge=0.1, le=240)
    """How often they are compared."""
    surrogates: int = Field(1000, ge=20, le=10_000)
    """How many dithered copies of each train make the acceptance band."""
    dither_days: DitherDays = 6.0
    """The most by which a surrogate delays a spike."""
    confidence: float = Field(0.9, ge=0.5, lt=1)
    """The quantile of the surrogates' distances at which the band ends."""
    normalisation_days: float = Field(30.0, ge=0, le=366)
    """The trailing period over which the surrogates' distances are mapped onto the observed ones; 0 for no mapping."""
    target_magnitude: float = Field(4.0, ge=-3, le=10)
    """The smallest mainshock that an anomaly is meant to precede."""
    horizon_days: float = Field(5.0, gt=0, le=366)
    """How long an alarm lasts after an anomaly."""
    model: ModelSource | None = None
    """A file from `seiswatch fit dissimilarity`. It replaces q_per_day, tau_hours and dither_days."""

    @field_validator("pairs")
    @classmethod
    def _pairs_are_distinct(cls, pairs: tuple[Pair, ...]) -> tuple[Pair, ...]:
        seen = set()
        for pair in pairs:
            if pair[0] == pair[1]:
                raise ValueError(f"a pair needs two different stations, not {list(pair)}")
            if frozenset(pair) in seen:
                raise ValueError(f"the pair {list(pair)} is named twice")
            seen.add(frozenset(pair))
        return pairs

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.target_magnitude <= self.max_magnitude:
            raise ValueError("target_magnitude must be above max_magnitude")
        if self.step_hours > 24 * min(self.window_days, self.horizon_days):
            raise ValueError("step_hours must not be longer than window_days or horizon_days")
        if 0 < self.normalisation_days < 4 * self.window_days:
            raise ValueError("normalisation_days must be at least four times window_days, or 0")
        return self
