// What comes first, and what is in view until the reader chooses.

const SEVERITY_RANKS = { high: 0, moderate: 1, low: 2 };
const SEVERITY_TONES = { high: "danger", moderate: "warning", low: "notice" };
const KM_PER_DEGREE = 111.19;

export const CLUSTERS_AT_ONCE = 6;

export const toneOf = (message) => SEVERITY_TONES[message.severity];
export const isOpen = (message) => ["firing", "updated"].includes(message.status);

/** The most severe first, then the newest. An update does not move an item from under the reader's eye. */
export function byUrgency(messages) {
  const rank = (message) => SEVERITY_RANKS[message.severity];
  return [...messages].sort(
    (a, b) => rank(a) - rank(b) || b.started.localeCompare(a.started) || a.id.localeCompare(b.id),
  );
}

export const looseAlerts = ({ alerts = [], incidents = [] }) =>
  alerts.filter(({ id }) => !incidents.some((incident) => incident.alerts.includes(id)));

export function chosenRegion({ status, incidents }, name) {
  const named = (wanted) => status.regions.find((region) => region.name === wanted);
  return named(name) ?? named(byUrgency(incidents)[0]?.region) ?? status.regions[0];
}

function holds(zone, { latitude, longitude }) {
  const eastward = ((longitude - zone.longitude + 540) % 360) - 180;
  const degrees = Math.hypot(
    latitude - zone.latitude,
    eastward * Math.cos(((latitude + zone.latitude) * Math.PI) / 360),
  );
  return degrees * KM_PER_DEGREE <= zone.radius_km;
}

/** The detector whose chance of a larger earthquake is shown. */
export const clusterModel = ({ detectors }) => (detectors.ensemble?.clusters ? "ensemble" : "foreshock");

/** The largest first. A cluster in an incident's zone is left out while the incident has its one forecast. */
export function chosenClusters(region, { incidents }, view) {
  const active = region.detectors[clusterModel(region)]?.clusters ?? [];
  const all = active
    .filter((cluster) => !incidents.some(({ zone, no_forecast: isAbsent }) => !isAbsent && holds(zone, cluster)))
    .sort((a, b) => b.largest_magnitude - a.largest_magnitude);
  const selected = all.find((cluster) => cluster.id === view.cluster) ?? all[0];
  const listed = all.filter((cluster, index) => index < view.clusters || cluster === selected);
  return { all, listed, selected, inIncidents: active.length - all.length };
}

/** The open incident, if any, whose earthquake came after a map was made. Such a map is shown only on request. */
export const overtakenBy = (map, incidents) =>
  incidents.find(
    ({ earthquake, region, nearby_regions: nearby }) =>
      [region, ...nearby].includes(map.region) && Date.parse(earthquake?.time) > Date.parse(map.start),
  );
