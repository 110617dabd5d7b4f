// What the page reads: a summary of all regions, and the detail of the region or the incident in view.

import { get, items, memory, request } from "./api.js";
import { chosenClusters, clusterModel, overtakenBy } from "./selection.js";
import { DAY, percent } from "./words.js";

const EVENTS_AT_ONCE = 1000;
const EVENT_TIERS = 3;
const CLUSTER_POINTS = 500;
const ENDED_INCIDENTS = 8;
const MOST_CELLS = 20_000;
const SLOW_MILLISECONDS = 10_000;

const histories = memory(200);
const layers = memory(4);
const slowLists = memory(4);

export async function loadSummary() {
  const open = { active: true, limit: 1000 };
  const [reply, alerts, incidents] = await Promise.all([
    request("status"),
    items("alerts", open),
    items("incidents", open),
  ]);
  const wall = Date.parse(reply.headers.get("date")) || Date.now();
  const status = await reply.json();
  const [newest] = await items("events", { end: status.clock === "events" ? null : status.time, limit: 1 });
  return { status, alerts, incidents, newest, wall, received: Date.now() };
}

export async function loadDetail(region, summary, view) {
  if (view.incident) return { incident: await loadIncident(view) };
  const end = view.at ?? summary.status.time;
  const parts = {
    incidents: loadIncidents(view.at),
    catalog: loadEvents(region.name, Date.parse(end) - view.days * DAY, view.at),
    ...(view.at ? {} : detectorParts(region, summary, view)),
  };
  const loaded = await Promise.all(Object.entries(parts).map(async ([name, part]) => [name, await part]));
  return { days: view.days, ...Object.fromEntries(loaded) };
}

const loadIncident = ({ incident, at }) =>
  get(`incidents/${encodeURIComponent(incident)}`, { at }).catch((error) =>
    error.status === 404 ? null : Promise.reject(error),
  );

async function loadIncidents(at) {
  const lists = [
    items("incidents", { at, active: true, limit: 1000 }),
    items("incidents", { at, active: false, limit: ENDED_INCIDENTS }),
  ];
  return (await Promise.all(lists)).flat();
}

function detectorParts(region, summary, view) {
  const { bvalue, dissimilarity, sequences } = region.detectors;
  const slowly = (route, query) =>
    slowLists([route, region.name, Math.floor(Date.now() / SLOW_MILLISECONDS)], () =>
      items(route, { limit: 1000, ...query }),
    );
  const maps = slowly("maps", { region: region.name, latest: true });
  return {
    histories: loadHistories(region, chosenClusters(region, summary, view)),
    bvalue: bvalue && signals(region, "bvalue", { limit: 1000 }),
    dissimilarity:
      dissimilarity?.subject && signals(region, "dissimilarity", { subject: dissimilarity.subject, limit: 360 }),
    sequences: sequences && signals(region, "sequences", { limit: 40 }),
    scores: slowly("scorecard", { region: region.name }),
    maps,
    layer: maps.then((found) =>
      loadLayer(
        found.find((map) => (view.layer === null ? !overtakenBy(map, summary.incidents) : map.name === view.layer)),
      ),
    ),
  };
}

/** Oldest first, with times as numbers. */
async function signals(region, detector, query) {
  const found = await items("signals", { region: region.name, detector, ...query });
  return found.reverse().map((signal) => ({ ...signal, time: Date.parse(signal.time) }));
}

/** The newest events, then only the larger of the older ones: aftershocks must not push their mainshock off the map. */
async function loadEvents(region, start, end) {
  const query = { region, start: new Date(start).toISOString(), end, earthquake: true, limit: EVENTS_AT_ONCE };
  const events = [];
  for (let tier = 1; ; tier += 1) {
    const page = await get("events", query);
    events.push(...page.items);
    if (!page.next || tier === EVENT_TIERS) return { events, thinned: tier > 1 };
    const magnitudes = page.items.map((event) => event.magnitude ?? -9).sort((a, b) => a - b);
    Object.assign(query, { cursor: page.next, min_magnitude: magnitudes[Math.floor(0.95 * magnitudes.length)] });
  }
}

/** By cluster, each model's signals, with the shown model first. A cluster that has not changed is not read again. */
async function loadHistories(region, { listed, selected }) {
  const found = new Map();
  for (const cluster of listed) {
    const wanted = [...new Set([clusterModel(region), ...(cluster === selected ? ["foreshock", "etas"] : [])])];
    const running = wanted.filter((name) => name in region.detectors);
    const version = [cluster.last_time, cluster.size, cluster.largest_magnitude, percent(cluster.probability)];
    const read = async (name) => [name, await history(region, name, cluster.id, cluster.first_time, version)];
    const models = await Promise.all(running.map(read));
    const start = ownSince(models[0][1]);
    const own = models.map(([name, signals]) => [name, signals.filter(({ time }) => time >= start)]);
    found.set(cluster.id, Object.fromEntries(own));
  }
  return found;
}

/** A merged cluster keeps the id of its oldest part. What was forecast for a lesser part is not its own history. */
function ownSince(signals) {
  const takesOver = ({ details }, index) =>
    details.absorbed && index > 0 && details.largest_event_id !== signals[index - 1].details.largest_event_id;
  return signals.findLast(takesOver)?.time ?? -Infinity;
}

const history = (region, detector, subject, start, version) =>
  histories([region.name, detector, subject, version], () =>
    signals(region, detector, { subject, start, limit: CLUSTER_POINTS }),
  );

async function loadLayer(map) {
  if (!map) return null;
  const { south, north, west, east, cell } = map.grid;
  const hotspotsOnly = ((north - south) * ((east - west + 360) % 360 || 360)) / cell ** 2 > MOST_CELLS;
  const { features } = await layers([map.id, map.issued], () =>
    get(`maps/${map.id}/map.geojson`, { hotspots: hotspotsOnly }),
  );
  return { map, features, hotspotsOnly };
}
