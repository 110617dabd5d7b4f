"""Outlooks on demand: the question, and its answer from a region's catalog."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, takewhile, tee
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from seiswatch_detectors.borders import distance_outside_km
from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.contract import Site
from seiswatch_detectors.ensemble import EnsembleDetector
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Event, event_order
from seiswatch_detectors.geometry import WORLD, Circle, Latitude, Longitude, format_place
from seiswatch_detectors.outlook.forecaster import Forecaster
from seiswatch_detectors.outlook.history import HISTORY_DAYS, HISTORY_EVENTS, History, Past
from seiswatch_detectors.outlook.larger import can_be_a_clusters
from seiswatch_detectors.outlook.settings import AftershockSettings
from seiswatch_detectors.outlook.table import DAYS, MAGNITUDES, describe, distribution
from seiswatch_detectors.outlook.usgs import usgs_forecast
from seiswatch_detectors.outlook.zone import followed_zone, is_within
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.settings import Settings
from seiswatch_detectors.sites import RADIUS_RANGE_KM, USUAL_RADIUS_KM
from seiswatch_detectors.statements import Signal
from seiswatch_detectors.times import DAY, YEAR, format_minute, format_time, parse_time

SUPPOSED_ID = "supposed"

_RATE_MODELS = ("adaptive", "etas")
_FARTHEST_EXTRAPOLATION = 2.0
_CLUSTER_MARGIN_KM = 150.0
_TIME_RANGE = (parse_time("1000-01-01"), parse_time("9000-01-01"))


def _from_text(value: object) -> object:
    time = parse_time(value) if isinstance(value, str) else value
    if isinstance(time, float | int) and not _TIME_RANGE[0] <= time <= _TIME_RANGE[1]:
        raise ValueError("the year must be from 1000 to 9000")
    return time


_Time = Annotated[float, BeforeValidator(_from_text), WithJsonSchema({"type": "string", "format": "date-time"})]


class OutlookRequest(Settings):
    """Where, when and what to forecast. The place is a point, a site, a mainshock or a supposed earthquake."""

    latitude: Latitude | None = None
    longitude: Longitude | None = None
    radius_km: float | None = Field(default=None, ge=RADIUS_RANGE_KM[0], le=RADIUS_RANGE_KM[1])
    """By default that of the site or of the earthquake's aftershock zone, or else 50."""
    site: str | None = Field(default=None, max_length=64)
    """The name of one of the config's sites."""
    mainshock: str | None = Field(default=None, max_length=256)
    """The id of an earthquake, for its aftershock zone."""
    region: str | None = Field(default=None, max_length=64)
    """Whose catalog and model to use. By default the first region that holds the place."""
    time: _Time | None = None
    """Use only what had happened by this time, and forecast from it. By default, now."""
    days: tuple[Annotated[float, Field(ge=0.01, le=365)], ...] = Field(default=(), max_length=12)
    """The periods. By default 1, 7, 30 and 365."""
    magnitude: tuple[Annotated[float, Field(ge=-3, le=9.5)], ...] = Field(default=(), max_length=12)
    """The least magnitudes. By default 3 to 7."""
    suppose_magnitude: float | None = Field(default=None, ge=-1, le=9.5)
    """Add an earthquake of this size, for this answer only."""
    suppose_latitude: Latitude | None = None
    """By default the supposed earthquake is at the circle's centre."""
    suppose_longitude: Longitude | None = None
    suppose_depth_km: float | None = Field(default=None, ge=-10, le=800)
    suppose_time: _Time | None = None
    """By default it has just happened."""
    layout: Literal["seiswatch", "usgs"] = "seiswatch"
    """``usgs`` gives the layout of the USGS's ``forecast.json``."""

    @model_validator(mode="after")
    def _is_one_question(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both a latitude and a longitude")
        if (self.suppose_latitude is None) != (self.suppose_longitude is None):
            raise ValueError("give the supposed earthquake both a latitude and a longitude, or neither")
        details = self.suppose_latitude, self.suppose_depth_km, self.suppose_time
        if self.suppose_magnitude is None and any(each is not None for each in details):
            raise ValueError("give the supposed earthquake a magnitude")
        places = sum(each is not None for each in (self.latitude, self.site, self.mainshock))
        if places > 1 or (places == 0 and self.suppose_latitude is None):
            raise ValueError("name one place: a latitude and a longitude, a site, or a mainshock")
        if self.layout == "usgs" and (self.days or self.magnitude):
            raise ValueError("the USGS's layout has its own periods and magnitudes, so choose none")
        return self

    @property
    def point(self) -> tuple[float, float]:
        """The circle's centre, in a request that names neither a site nor a mainshock."""
        latitude = self.suppose_latitude if self.latitude is None else self.latitude
        longitude = self.suppose_longitude if self.longitude is None else self.longitude
        assert latitude is not None
        assert longitude is not None
        return latitude, longitude


def best_rate_model(detectors: Mapping[str, Settings]) -> str | None:
    """The detector that makes a region's outlooks: the one whose sequences alert, and `adaptive` before `etas`."""
    running = {name: each for name in _RATE_MODELS if isinstance(each := detectors.get(name), AftershockSettings)}
    return max(running, key=lambda name: running[name].aftershock_alerts, default=None)


class RegionOutlooks:
    """Answers requests as the region's own detector would, had it been asked at that time."""

    def __init__(self, site: Site, detectors: Mapping[str, Settings]) -> None:
        if (name := best_rate_model(detectors)) is None:
            raise InputError(f"the region {site.name} has no rate model; add adaptive or etas to its detectors")
        self._site = site
        of_clusters = {each: detectors[each] for each in ("foreshock", "ensemble") if each in detectors}
        self._of_clusters = Pipeline(site, of_clusters if "ensemble" in detectors else {})
        ensemble = self._of_clusters.detectors.get("ensemble")
        self._ensemble = ensemble if isinstance(ensemble, EnsembleDetector) else None
        self._pipeline = Pipeline(site, {name: detectors[name]})
        detector: Any = self._pipeline.detectors[name]
        self.forecaster: Forecaster = detector.live.forecaster

    def answer(
        self,
        request: OutlookRequest,
        place: tuple[float, float],
        time: float,
        newest_first: Iterable[Event],
        mainshock: Event | None = None,
    ) -> dict[str, Any]:
        """``newest_first`` is the catalog up to ``time``. It is read no further than is needed."""
        self._check_magnitudes(request.magnitude)
        supposed = self._supposed(request, place, time)
        earliest = self.earliest(time)
        for_rates, for_clusters = tee(takewhile(lambda event: event.time >= earliest, newest_first))
        events = _latest(filter(self._pipeline.accepts, for_rates), supposed)
        if not events:
            raise InputError(
                f"{self._site.name} has no earthquake of M{self.forecaster.trigger_magnitude:g} or more in the ten "
                f"years to {format_minute(time)}, so there is nothing to forecast from"
            )
        history = History.of(events)
        circle = self._circle(request, place, history.as_of(time), time, mainshock, supposed)
        for signal in self._cluster_signals(for_clusters, supposed, circle, time):
            history.clusters.hear(signal)
        outlook = self.forecaster.outlook(self.forecaster.survey(history.as_of(time), circle, time), time, history)
        mainshock = mainshock or self._largest(events, circle, time)
        notes = self._notes(circle, time, supposed, knows_ordinary=outlook.evidence.ordinary_per_day is not None)
        if request.layout == "usgs":
            if mainshock is None:
                raise InputError("the USGS's layout is for aftershocks, and this circle has no recent earthquake")
            table = describe(outlook, mainshock) | {"distribution": distribution(outlook, mainshock)}
            return usgs_forecast(table, time, " ".join(notes))
        days, magnitudes = sorted(set(request.days)) or DAYS, sorted(set(request.magnitude)) or MAGNITUDES
        return {
            "region": self._site.name,
            "time": format_time(time),
            "min_magnitude": self.forecaster.min_magnitude,
            "supposed": None if supposed is None else _described(supposed),
            **describe(outlook, mainshock, days, magnitudes),
            "notes": notes,
        }

    @property
    def least_magnitude(self) -> float:
        """No smaller earthquake bears on an outlook."""
        return min(each.trigger_magnitude for each in (self.forecaster, self._ensemble) if each)

    def earliest(self, time: float) -> float:
        """No earthquake before this bears on an outlook."""
        return time - HISTORY_DAYS * DAY

    def _check_magnitudes(self, magnitudes: Sequence[float]) -> None:
        cutoff = self.forecaster.min_magnitude
        if min(magnitudes, default=cutoff) < cutoff - _FARTHEST_EXTRAPOLATION:
            raise InputError(
                f"the catalog of {self._site.name} is used from M{cutoff:g}, "
                f"so ask about M{cutoff - _FARTHEST_EXTRAPOLATION:g} or more"
            )

    def _supposed(self, request: OutlookRequest, place: tuple[float, float], time: float) -> Event | None:
        if request.suppose_magnitude is None:
            return None
        event = Event(
            id=SUPPOSED_ID,
            time=time if request.suppose_time is None else request.suppose_time,
            latitude=place[0] if request.suppose_latitude is None else request.suppose_latitude,
            longitude=place[1] if request.suppose_longitude is None else request.suppose_longitude,
            depth_km=request.suppose_depth_km,
            magnitude=request.suppose_magnitude,
        )
        if not time - YEAR <= event.time <= time:
            raise InputError(f"the supposed earthquake must be in the year up to {format_minute(time)}")
        if not self._pipeline.accepts(event):
            raise InputError(
                f"{self._site.name} would ignore the supposed earthquake: it is below "
                f"M{self.forecaster.trigger_magnitude:g}, too deep, or outside the region and its margin"
            )
        return event

    def _circle(
        self,
        request: OutlookRequest,
        place: tuple[float, float],
        past: Past,
        time: float,
        mainshock: Event | None,
        supposed: Event | None,
    ) -> Circle:
        if mainshock is not None:
            radius_km = request.radius_km or self.forecaster.zone_radius_km(mainshock.magnitude)
            return followed_zone(mainshock, radius_km, past, time)
        is_centred = supposed is not None and (supposed.latitude, supposed.longitude) == place
        usual_km = self.forecaster.zone_radius_km(supposed.magnitude) if supposed and is_centred else USUAL_RADIUS_KM
        return Circle(latitude=place[0], longitude=place[1], radius_km=request.radius_km or usual_km)

    def _cluster_signals(
        self, newest_first: Iterable[Event], supposed: Event | None, circle: Circle, time: float
    ) -> list[Signal]:
        """What the ensemble last said of the circle's cluster, found from the last year's earthquakes around it."""
        if (ensemble := self._ensemble) is None or not can_be_a_clusters(circle):
            return []
        usable = (event for event in newest_first if ensemble.accepts(event) and self._of_clusters.accepts(event))
        events = _latest(usable, supposed if supposed and ensemble.accepts(supposed) else None)
        wider = circle.model_copy(update={"radius_km": circle.radius_km + _CLUSTER_MARGIN_KM})
        near = [index for index, event in enumerate(events) if event.time > time - YEAR and is_within(wider, event)]
        return ensemble.last_words(events, near, circle)

    def _largest(self, events: Sequence[Event], circle: Circle, time: float) -> Event | None:
        """The circle's largest earthquake of the last 30 days, or of the last year if that could open a sequence."""
        candidates = (
            event
            for event in events
            if event.time > time - (YEAR if event.reaches(self.forecaster.mainshock_magnitude) else HORIZON_DAYS * DAY)
            and is_within(circle, event)
        )
        return max(candidates, key=lambda event: event.magnitude, default=None)

    def _notes(self, circle: Circle, time: float, supposed: Event | None, *, knows_ordinary: bool) -> list[str]:
        notes, site = [], self._site
        if supposed:
            where = format_place(supposed.latitude, supposed.longitude)
            notes.append(f"This is a what-if: the M{supposed.magnitude:.1f} at {where} has not happened.")
        if not knows_ordinary:
            notes.append("The catalog covers under 30 days, so the ordinary rate is not known and is left out.")
        if time < (until := self.forecaster.trained_until(time)):
            notes.append(f"The model was trained until {format_time(until)[:10]}, so it may have seen what followed.")
        box = circle.bounds()
        edges = [(box.south, circle.longitude), (box.north, circle.longitude)]
        edges += [(circle.latitude, box.west), (circle.latitude, box.east)]
        if site.area != WORLD and max(distance_outside_km(site.area, *edge) for edge in edges) > site.margin_km:
            notes.append(f"Part of the circle lies beyond the catalog of {site.name}, and is underforecast.")
        return notes


def _latest(newest_first: Iterable[Event], supposed: Event | None) -> list[Event]:
    return sorted([*islice(newest_first, HISTORY_EVENTS), *filter(None, [supposed])], key=event_order)


def _described(event: Event) -> dict[str, Any]:
    return {
        "time": format_time(event.time),
        "latitude": event.latitude,
        "longitude": event.longitude,
        "depth_km": event.depth_km,
        "magnitude": event.magnitude,
    }
