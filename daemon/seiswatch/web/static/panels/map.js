// The map: coastlines, a forecast, the earthquakes, and the active clusters.

import { multiples, roundStep } from "../chart.js";
import { html, svg } from "../dom.js";
import { choice, choices, heading, legend, lineSwatch, note, setting } from "../parts.js";
import { frameOf, widthOf, wrap } from "../projection.js";
import { chosenClusters } from "../selection.js";
import { DAY, counted, latitudeName, longitudeName, magnitude, percent, place, rough, utc } from "../words.js";
import { forecastCells, forecastKey } from "./forecast.js";

const PERIODS = [
  [1, "Day"],
  [7, "Week"],
  [30, "Month"],
];
const MOST_ZOOM = 8;

export function mapFrame({ summary, region, view, width }) {
  const { selected } = chosenClusters(region, summary.alerts, view);
  return frameOf(region.box, width, Math.min(Math.max(0.68 * width, 320), 480), view.zoom, view.focus ?? selected);
}

function graticule({ west, east, south, north, width, height, runningX, y }) {
  const stepFor = (least) => (least > 10 ? 30 * Math.ceil(least / 30) : roundStep(least));
  const step = stepFor(Math.max(((east - west) * 70) / width, ((north - south) * 50) / height));
  const digits = Math.max(0, -Math.floor(Math.log10(step)));
  const meridians = multiples(step, west, east).map((longitude) => [
    svg("path.grid", { d: `M${runningX(longitude)} 0V${height}` }),
    runningX(longitude) < width - 45 &&
      svg("text", { x: runningX(longitude) + 3, y: height - 5 }, longitudeName(wrap(longitude), digits)),
  ]);
  const parallels = multiples(step, south, north).map((latitude) => [
    svg("path.grid", { d: `M0 ${y(latitude)}H${width}` }),
    y(latitude) > 14 &&
      y(latitude) < height - 16 &&
      svg("text", { x: 4, y: y(latitude) - 3 }, latitudeName(latitude, digits)),
  ]);
  return [meridians, parallels];
}

/** Each line is drawn at every turn of the globe that brings it into the frame. */
function coast({ west, east, runningX, y }, lines) {
  const pieces = [-720, -360, 0, 360].flatMap((turn) =>
    lines
      .filter((line) => line.some(([longitude]) => longitude + turn >= west - 2 && longitude + turn <= east + 2))
      .map((line) => `M${line.map(([longitude, latitude]) => [runningX(longitude + turn), y(latitude)]).join("L")}`),
  );
  return svg("path.coast", { d: pieces.join("") });
}

function bounds({ runningX, nearest, y }, box) {
  const half = widthOf(box) / 2;
  const [left, right] = [-half, half].map((side) => runningX(nearest(box.west + half) + side));
  return half < 180 && svg("path.line.bounds", { d: `M${left} ${y(box.south)}H${right}V${y(box.north)}H${left}z` });
}

function scaleBar({ width, west, east, pixelsPerKm }) {
  if (east - west > 60) return null;
  const km = roundStep(40 / pixelsPerKm);
  const bar = svg("path.ruler", { d: `M${width - 12} 20v4h${-Math.round(km * pixelsPerKm)}v-4` });
  return [bar, svg("text.end", { x: width - 16, y: 18 }, `${rough(km)} km`)];
}

/** Sizes run from the usual small event to the largest, so they suit a local network and the globe alike. */
function sizing(events, width) {
  const magnitudes = events
    .map((event) => event.magnitude)
    .filter((value) => value != null)
    .sort((a, b) => a - b);
  const small = Math.round(magnitudes[Math.floor(magnitudes.length / 4)] ?? 2);
  const unit = width < 500 ? 1.6 : 2;
  return { small, radius: (value) => Math.min(unit * 1.5 ** Math.max((value ?? small) - small, -1), 20).toFixed(1) };
}

function earthquakes({ x, y }, events, radius, now) {
  const isRecent = (event) => now - Date.parse(event.time) < DAY;
  const largestLast = [...events].sort((a, b) => isRecent(a) - isRecent(b) || a.magnitude - b.magnitude);
  return largestLast.map((event) =>
    svg(
      isRecent(event) ? "circle.event.recent" : "circle.event",
      {
        ...{ cx: x(event.longitude), cy: y(event.latitude), r: radius(event.magnitude) },
        ...setting("focus", { latitude: event.latitude, longitude: event.longitude }),
      },
      svg("title", {}, `${magnitude(event.magnitude)}, ${utc(event.time)}, ${place(event)} (${event.id})`),
    ),
  );
}

const diamond = (size) => `M0 ${-size}L${size} 0L0 ${size}L${-size} 0z`;

function aftershockZones({ x, y, pixelsPerKm }, sequences) {
  return sequences.map(({ zone: { longitude, latitude, radius_km: km } }) =>
    svg("circle.line.zone", { cx: x(longitude), cy: y(latitude), r: (km * pixelsPerKm).toFixed(1) }),
  );
}

function clusterMarks({ x, y, width, pixelsPerKm }, { all, listed, selected, alerted }) {
  const numbered = new Set(listed);
  const marks = all.map((cluster, index) => {
    if (cluster.size < 2 && !numbered.has(cluster)) return null;
    const size = Math.min(Math.max(30 * pixelsPerKm, 3.5), 8) * (numbered.has(cluster) ? 2 : 1);
    const transform = `translate(${x(cluster.longitude)} ${y(cluster.latitude)})`;
    const label = `${index + 1}${alerted.has(cluster.id) ? " alert" : ""}`;
    const leftward = x(cluster.longitude) > width - 60;
    return svg(
      cluster === selected ? "g.cluster.selected" : "g.cluster",
      { transform, ...setting("cluster", cluster.id) },
      svg("title", {}, `${counted(cluster.size, "event")}; ${percent(cluster.probability)} chance of a larger one`),
      svg("path", { d: diamond(size) }),
      numbered.has(cluster) && svg(leftward ? "text.end" : "text", { x: leftward ? -11 : 11, y: -9 }, label),
    );
  });
  return marks.reverse();
}

function controls(view, { maps, layer }) {
  const layers = [["", "No forecast"], ...maps.map(({ name }) => [name, name])];
  const zoom = (by, label) => choice("zoom", Math.min(Math.max(view.zoom + by, 0), MOST_ZOOM), null, label);
  return html(
    "div.controls",
    {},
    choices("Earthquakes of the last", "days", view.days, PERIODS),
    maps.length > 0 && choices("Forecast layer", "layer", layer?.map.name ?? "", layers),
    html("div.choices", { role: "group", "aria-label": "Zoom" }, zoom(-1, "Zoom out"), zoom(1, "Zoom in")),
  );
}

export function map(scene) {
  const { summary, region, view, detail, now } = scene;
  const frame = mapFrame(scene);
  const { events, thinned } = detail.catalog;
  const { small, radius } = sizing(events, frame.width);
  const clusters = chosenClusters(region, summary.alerts, view);
  const largest = events.reduce(
    (best, event) => ((event.magnitude ?? -9) > (best.magnitude ?? -9) ? event : best),
    events[0],
  );
  const period = detail.days === 1 ? "the last day" : `the last ${detail.days} days`;
  const title = largest
    ? `${thinned ? "Over " : ""}${counted(events.length, "earthquake")} in ${period}, up to ${magnitude(largest.magnitude)}.`
    : `No earthquakes in ${period}.`;
  const sequences = (region.detectors.adaptive ?? region.detectors.etas)?.sequences ?? [];
  const dot = (kind, value) => svg(`circle.${kind}`, { r: radius(value) });
  return [
    heading(html("bdi", {}, region.name), title, controls(view, detail)),
    svg(
      "svg.map",
      { viewBox: `0 0 ${frame.width} ${frame.height}`, role: "img", "aria-label": `Map. ${title}` },
      svg("g", {}, detail.layer && forecastCells(frame, detail.layer)),
      svg("g", {}, graticule(frame), coast(frame, detail.shores), bounds(frame, region.box), scaleBar(frame)),
      svg("g", {}, earthquakes(frame, events, radius, now)),
      svg("g", {}, aftershockZones(frame, sequences), clusterMarks(frame, clusters)),
    ),
    legend([
      [dot("event.recent", small + 2), "last 24 h"],
      ...[small, small + 3].map((value) => [dot("event", value), `M${value}`]),
      clusters.all.length > 0 && [svg("g.cluster", {}, svg("path", { d: diamond(7) })), "active cluster"],
      sequences.length > 0 && [lineSwatch("zone"), "aftershock zone"],
      widthOf(region.box) < 360 && [lineSwatch("bounds"), "region's bounds"],
    ]),
    detail.layer && forecastKey(detail.layer, now),
    note(thinned && "Before the newest thousand earthquakes, only the larger ones are drawn."),
  ];
}
