// The map's panel: a forecast, the earthquakes, the incidents' zones, and the outlook for a place that is clicked.

import { html, svg, update } from "../dom.js";
import { MapCanvas } from "../map/canvas.js";
import { forecastCells, forecastKey } from "../map/forecast.js";
import { choice, choices, heading, legend, lineSwatch, note } from "../parts.js";
import { chosenClusters, isOpen, toneOf } from "../selection.js";
import { DAY, counted, magnitude, place, utc } from "../words.js";
import { spot } from "./outlook.js";

const PERIODS = [
  [1, "Day"],
  [7, "Week"],
  [30, "Month"],
];
const KM_PER_DEGREE = 111.19;
// A map of the globe is cut in the Atlantic, so that the Pacific rim stays whole.
const WORLD_WEST = -30;

let canvas;
let overlayNames = [];

export const mapCentre = () => canvas.centre;
export const zoomMap = (steps) => canvas.map.setZoom(canvas.map.getZoom() + steps);

function regionBox({ south, north, west, east }) {
  const width = east >= west ? east - west : (east - west + 720) % 360;
  return width >= 360
    ? { south, north, west: WORLD_WEST, east: WORLD_WEST + 360 }
    : { south, north, west, east: west + width };
}

function zoneBox({ latitude, longitude, radius_km: km }) {
  const down = (1.15 * km) / KM_PER_DEGREE;
  const across = down / Math.max(Math.cos((latitude * Math.PI) / 180), 0.1);
  return { south: latitude - down, north: latitude + down, west: longitude - across, east: longitude + across };
}

/** Sizes run from the usual small event to the largest, so they suit a local network and the globe alike. */
function sizing(events) {
  const magnitudes = events
    .map((event) => event.magnitude)
    .filter((value) => value != null)
    .sort((a, b) => a - b);
  const small = Math.round(magnitudes[Math.floor(magnitudes.length / 4)] ?? 2);
  return { small, radius: (value) => Math.min(2 * 1.5 ** Math.max((value ?? small) - small, -1), 18) };
}

function drawEarthquakes(events, radius, now) {
  const isRecent = (event) => now - Date.parse(event.time) < DAY;
  const largestLast = [...events].sort((a, b) => isRecent(a) - isRecent(b) || a.magnitude - b.magnitude);
  canvas.draw("events", [events, events.filter(isRecent).length], () =>
    largestLast.map((event) => [
      canvas.dot("events", event, radius(event.magnitude), isRecent(event) ? "event recent" : "event"),
      `${magnitude(event.magnitude)}, ${utc(event.time)}, ${event.place || place(event)} (${event.id})`,
    ]),
  );
}

function drawZones(incidents, clusters, box, asked) {
  const outline = box && [
    [box.south, box.west],
    [box.south, box.east],
    [box.north, box.east],
    [box.north, box.west],
  ];
  canvas.draw("zones", [incidents.map((each) => [each.zone, each.title, each.severity]), clusters, box, asked], () => [
    outline && [canvas.polygons("zones", outline, "line bounds")],
    ...incidents.map((incident) => [canvas.circle(incident.zone, `line zone ${toneOf(incident)}`)]),
    ...clusters.map(({ number, ...where }) => [canvas.label("zones", where, "cluster", String(number))]),
    asked && [canvas.circle(asked, "line asked")],
  ]);
}

function controls(view, detail, isOverview) {
  const layers = [["", "No forecast"], ...(detail.maps ?? []).map(({ name }) => [name, name])];
  return html(
    "div.controls",
    {},
    isOverview && choices("Earthquakes of the last", "days", view.days, PERIODS),
    layers.length > 1 && choices("Forecast layer", "layer", detail.layer?.map.name ?? "", layers),
    html(
      "div.choices",
      { role: "group", "aria-label": "Zoom" },
      choice("zoom", -1, null, "Zoom out"),
      choice("zoom", 1, null, "Zoom in"),
    ),
  );
}

function caption({ catalog: { events, thinned }, days }) {
  const period = days === 1 ? "the last day" : `the last ${days} days`;
  const largest = Math.max(...events.map((event) => event.magnitude ?? -9));
  if (!events.length) return `No earthquakes in ${period}.`;
  return `${thinned ? "Over " : ""}${counted(events.length, "earthquake")} in ${period}, up to ${magnitude(largest)}.`;
}

/** Unlike the other panels this one keeps its elements, because Leaflet owns the map's. */
export function drawMap(scene, onClick) {
  const { summary, region, view, detail, now } = scene;
  const { incident } = detail;
  if (!canvas) {
    canvas = new MapCanvas(document.getElementById("map-canvas"), onClick);
    canvas.overlays.then((found) => (overlayNames = found.map(({ name }) => name)));
  }
  const box = incident ? zoneBox(incident.zone) : regionBox(region.box);
  const isBounded = !incident && box.east - box.west < 360;
  const events = incident?.events ?? detail.catalog.events;
  const { small, radius } = sizing(events);
  const incidents = incident ? [incident] : detail.incidents.filter(isOpen);
  const { all, listed } = incident || view.at ? { all: [], listed: [] } : chosenClusters(region, summary, view);
  const clusters = listed.map((each) => ({
    latitude: each.latitude,
    longitude: each.longitude,
    number: all.indexOf(each) + 1,
  }));
  const title = incident
    ? heading("Map", null, controls(view, detail, false))
    : heading(html("bdi", {}, region.name), caption(detail), controls(view, detail, true));
  update(document.getElementById("map-heading"), title);
  canvas.frame(incident ? `${incident.id} ${incident.zone.radius_km}` : region.name, box);
  canvas.draw("forecast", detail.layer?.map.id, () => (detail.layer ? forecastCells(canvas, detail.layer) : []));
  drawEarthquakes(events, radius, now);
  drawZones(incidents, clusters, isBounded && box, view.spot?.outlook?.zone);
  const dot = (kind, value) => svg(`circle.${kind}`, { r: radius(value) });
  update(document.getElementById("map-key"), [
    legend([
      [dot("event.recent", small + 2), "last 24 h"],
      ...[small, small + 3].map((value) => [dot("event", value), `M${value}`]),
      clusters.length > 0 && [svg("text.cluster.middle", { y: 5 }, "1"), "cluster"],
      incidents.length > 0 && [lineSwatch("zone"), "incident's zone"],
      isBounded && [lineSwatch("bounds"), "region's bounds"],
      overlayNames.length > 0 && [lineSwatch("overlay"), overlayNames.join(", ")],
    ]),
    detail.layer && forecastKey(detail.layer, summary.incidents, now),
    note(detail.catalog?.thinned && "Before the newest thousand earthquakes, only the larger ones are drawn."),
    spot(view.spot),
  ]);
}
