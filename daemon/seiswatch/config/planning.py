"""From a config to what the engine runs."""

from collections.abc import Sequence

from seiswatch.config.schema import Config, RegionSettings
from seiswatch.engine.plan import Plan, RegionPlan
from seiswatch.formats import read_stations
from seiswatch.incidents.plan import IncidentPlan
from seiswatch_detectors.borders import Neighbour, are_near
from seiswatch_detectors.contract import Site
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Station
from seiswatch_detectors.outlooks import best_rate_model
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.times import DAY, HOUR


def _site(config: Config, region: RegionSettings, stations: Sequence[Station]) -> Site:
    neighbours = tuple(
        Neighbour(
            name=other.name, area=other.area, margin_km=other.chosen_margin_km, detectors=(*other.detector_settings,)
        )
        for other in config.regions
        if other is not region and are_near(region.area, other.area, region.chosen_margin_km + other.chosen_margin_km)
    )
    sites = tuple(site for site in config.sites if config.region_of(site) is region)
    rate_model = best_rate_model(region.detector_settings)
    return Site(
        name=region.name,
        area=region.area,
        stations=tuple(stations),
        margin_km=region.chosen_margin_km,
        neighbours=neighbours,
        places={rate_model: sites} if rate_model and sites else {},
    )


def make_incident_plan(config: Config, link: str, *, simulated: bool = False) -> IncidentPlan:
    """``link`` is the address of an incident, less its id."""
    models = {region.name: best_rate_model(region.detector_settings) for region in config.regions}
    return IncidentPlan(
        areas=config.areas,
        rate_models={name: model for name, model in models.items() if model},
        timezones={region.name: region.timezone for region in config.regions if region.timezone},
        sites=[(site.latitude, site.longitude) for site in config.sites],
        link=link,
        any_type=config.include_non_earthquakes,
        simulated=simulated,
    )


def make_plan(config: Config, stations: Sequence[Station] | None = None, *, simulated: bool = False) -> Plan:
    """Read the files that the config names, so that a missing or bad one is found before anything runs."""
    if stations is None:
        stations = read_stations(config.stations) if config.stations else ()
    regions = [RegionPlan(_site(config, region, stations), region.detector_settings) for region in config.regions]
    for region in regions:
        try:
            Pipeline(region.site, region.detectors)
        except InputError as error:
            raise InputError(f"region {region.site.name}: {error}") from None
    days = config.retention.signals_days
    retention_seconds = None if days is None else days * DAY
    return Plan(
        regions=regions,
        any_type=config.include_non_earthquakes,
        live_seconds=config.live_hours * HOUR,
        retention_seconds=retention_seconds,
        simulated=simulated,
    )
