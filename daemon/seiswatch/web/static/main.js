// Holds what has been read and what the reader has chosen, and draws each panel from the two.

import { linkTo, linked } from "./address.js";
import { getOutlook } from "./api.js";
import { html, update } from "./dom.js";
import { watchDutyForm } from "./duty.js";
import { follow } from "./live.js";
import { loadDetail, loadSummary } from "./load.js";
import { alerts } from "./panels/alerts.js";
import { bvalue } from "./panels/bvalue.js";
import { clusters } from "./panels/clusters.js";
import { dissimilarity } from "./panels/dissimilarity.js";
import { feeds } from "./panels/feeds.js";
import { clock, past, regions } from "./panels/header.js";
import { incident, incidents } from "./panels/incidents.js";
import { drawMap, mapCentre, zoomMap } from "./panels/map.js";
import { outlook, sites } from "./panels/outlook.js";
import { scorecard } from "./panels/scorecard.js";
import { earthquakes, forecasts } from "./panels/sequence.js";
import { sequences } from "./panels/sequences.js";
import { evidence, timeline } from "./panels/timeline.js";
import { headline, verdicts } from "./panels/verdicts.js";
import { empty } from "./parts.js";
import { CLUSTERS_AT_ONCE, chosenRegion } from "./selection.js";

// A device that has slept must not wake to an old all-clear. This outlasts the minute a hidden tab may be made to wait.
const TRUSTED_MILLISECONDS = 90_000;
const INCIDENT_PANELS = { outlook, forecasts, earthquakes, timeline, evidence };
// These know only the present, so they are hidden at a past moment.
const PRESENT_PANELS = { sites, alerts, feeds };
const DETECTOR_PANELS = { clusters, bvalue, dissimilarity, sequences, scorecard };
const FRESH_VIEW = { cluster: null, clusters: CLUSTERS_AT_ONCE, layer: null, spot: null, rows: 8 };

const view = {
  ...FRESH_VIEW,
  ...linked(),
  days: 7,
  courseDays: 2,
  order: "largest",
  everyQuestion: false,
  everyModel: false,
};
const summary = { lost: false, incomplete: false };
let detail = null;
let newestLoad = 0;

const element = (id) => document.getElementById(id);
const viewKey = () => JSON.stringify([view.incident ?? view.region, view.at]);

function innerWidth(id) {
  const { paddingLeft, paddingRight } = getComputedStyle(element(id));
  return element(id).clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
}

/** A panel that gives nothing is hidden. One that fails says so, and leaves the others alone. */
function drawPanel(id, panel, scene) {
  const panelElement = element(id);
  try {
    const content = scene && panel({ ...scene, width: panelElement.hidden ? 300 : innerWidth(id) });
    const appears = content && panelElement.hidden;
    panelElement.hidden = !content;
    update(panelElement, content);
    if (appears) resizes.observe(panelElement);
  } catch (error) {
    console.error(error);
    panelElement.hidden = false;
    update(panelElement, empty(`The ${id} panel could not be drawn.`));
  }
}

function scene() {
  const region = chosenRegion(summary, view.region);
  return { summary, view, region, detail, now: Date.parse(view.at ?? summary.status.time) };
}

const unknownIncident = () => [
  html("p", {}, html("a", { href: linkTo({ incident: null }) }, "← All incidents")),
  empty(view.at ? "This incident had not begun at that time." : "There is no incident at this address."),
];

function draw() {
  const title = headline(summary);
  document.title = `${summary?.status?.exercise ? "[EXERCISE] " : ""}${title} · seiswatch`;
  document.body.classList.toggle("lost", summary.lost);
  update(element("announcement"), title);
  update(element("verdicts"), verdicts(summary));
  if (!summary.status) return;
  const shown = scene();
  const when = (condition) => (condition ? shown : null);
  const isLoaded = detail?.key === viewKey();
  const hasIncident = isLoaded && Boolean(detail.incident);
  const isOverview = isLoaded && !view.incident;
  drawPanel("clock", clock, shown);
  drawPanel("past", past, shown);
  drawPanel("regions", regions, when(!view.incident));
  drawPanel("incident", hasIncident ? incident : unknownIncident, when(isLoaded && view.incident));
  drawPanel("incidents", incidents, when(isOverview));
  for (const [id, panel] of Object.entries(INCIDENT_PANELS)) drawPanel(id, panel, when(hasIncident));
  for (const [id, panel] of Object.entries(PRESENT_PANELS)) drawPanel(id, panel, when(!view.incident && !view.at));
  for (const [id, panel] of Object.entries(DETECTOR_PANELS)) drawPanel(id, panel, when(isOverview && !view.at));
  element("duty").hidden = !hasIncident || Boolean(view.at);
  element("map").hidden = !(hasIncident || isOverview);
  if (!element("map").hidden) drawMap(shown, askOutlook);
}

async function summarise() {
  if (Date.now() - summary.received > TRUSTED_MILLISECONDS) {
    summary.lost = true;
    draw();
  }
  try {
    Object.assign(summary, await loadSummary(), { lost: false });
    view.region = chosenRegion(summary, view.region)?.name;
  } catch {
    summary.lost = true;
  }
  draw();
  return !summary.lost;
}

async function refreshDetail() {
  const shown = summary.status && scene();
  if (!shown?.region) return;
  const [load, key] = [++newestLoad, viewKey()];
  const loaded = await loadDetail(shown.region, summary, { ...view }).catch(() => null);
  if (load !== newestLoad) return;
  summary.incomplete = loaded === null;
  const isNewView = loaded !== null && detail !== null && detail.key !== key;
  detail = loaded ? { ...loaded, key } : detail;
  draw();
  if (isNewView && view.incident) element("incident").focus();
}

const refresh = async () => (await summarise()) && refreshDetail();

async function askOutlook({ latitude, longitude }) {
  const asked = (view.spot = { latitude: Number(latitude.toFixed(2)), longitude: Number(longitude.toFixed(2)) });
  draw();
  try {
    asked.outlook = await getOutlook({ ...asked, time: view.at });
  } catch (error) {
    asked.problem = `There is no outlook: ${error.message}.`;
  }
  draw();
}

function choose(key, value) {
  if (key === "region") location.hash = linkTo({ region: value });
  else if (key === "zoom") zoomMap(value);
  else if (key === "spot" && value) askOutlook(mapCentre());
  else {
    view[key] = value;
    draw();
    refreshDetail();
  }
}

function followAddress() {
  const wanted = linked();
  Object.assign(view, FRESH_VIEW, wanted, { region: wanted.region ?? view.region });
  element("moment").elements.at.value = view.at?.slice(0, 16) ?? "";
  if (summary.status) draw();
  refreshDetail();
}

const widths = new WeakMap();
const resizes = new ResizeObserver((entries) => {
  const changed = entries.filter(({ target, contentRect }) => widths.get(target) !== contentRect.width);
  for (const { target, contentRect } of changed) widths.set(target, contentRect.width);
  if (changed.length) requestAnimationFrame(draw);
});

document.addEventListener("click", ({ target }) => {
  const control = target.closest("[data-key]");
  if (control) choose(control.dataset.key, JSON.parse(control.dataset.value));
});
element("moment").addEventListener("submit", (event) => {
  event.preventDefault();
  location.hash = linkTo({ at: `${event.target.elements.at.value}Z` });
});
watchDutyForm(element("duty").querySelector("form"), () => view.incident, refresh);
addEventListener("hashchange", followAddress);
document.addEventListener("visibilitychange", () => !document.hidden && refresh());
followAddress();
follow(summarise, refreshDetail);
