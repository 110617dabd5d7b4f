// The list of incidents, and the head of one incident's own view.

import { linkTo } from "../address.js";
import { address } from "../api.js";
import { html } from "../dom.js";
import { badge, empty, heading } from "../parts.js";
import { byUrgency, isOpen, toneOf } from "../selection.js";
import { ago, moment } from "../words.js";

const ENDINGS = {
  quiet: "Quietened",
  lapsed: "No longer followed, with no all-clear,",
  merged: "Merged into another incident",
  withdrawn: "Withdrawn",
  revised: "Ended by a correction",
};

const mark = (text) => [html("span.simulated", {}, text), " "];
const marks = (incident) => [incident.exercise && mark("EXERCISE"), incident.simulated && mark("Simulated")];

/** A note that was added after the end does not say how it ended, but the other fields do. */
function howEnded({ change, status, merged_into: heir, all_clear: isClear }) {
  return ENDINGS[heir ? "merged" : isClear ? "quiet" : status === "retracted" ? "withdrawn" : change] ?? "Ended";
}

function tags(incident, now) {
  const { acknowledged, held_until: held, timezone } = incident;
  return html(
    "p.tags.muted",
    {},
    isOpen(incident) ? badge(toneOf(incident), `${incident.severity} severity`) : badge("unknown", "ended"),
    incident.stale && badge("danger", "stale"),
    isOpen(incident) && incident.no_forecast && badge("warning", "no forecast"),
    incident.provisional && badge("warning", "provisional"),
    incident.earthquake &&
      html("span", {}, `${moment(incident.earthquake.time, timezone)}, ${ago(incident.earthquake.time, now)}`),
    html("bdi", {}, [incident.region, ...incident.nearby_regions].join(", ")),
    acknowledged && badge("good", acknowledged.by ? `acknowledged by ${acknowledged.by}` : "acknowledged"),
    held && Date.parse(held) > now && html("span", {}, `routine updates held until ${moment(held, timezone)}`),
    incident.backfilled && html("span", {}, "from history: nobody was paged"),
  );
}

const forecast = ({ headline, trust }, reasons) => [
  html("p.headline", {}, headline),
  html("p.muted", {}, [reasons, trust].filter(Boolean).join(" ")),
];
const link = (incident) => html("a", { href: linkTo({ incident: incident.id }) }, incident.title);

export function incidents({ detail, view, now }) {
  const open = byUrgency(detail.incidents.filter(isOpen));
  const ended = detail.incidents.filter((incident) => !isOpen(incident));
  const card = (incident) =>
    html(
      `article.alert.${toneOf(incident)}`,
      {},
      html("h3", {}, marks(incident), link(incident)),
      tags(incident, now),
      forecast(incident),
    );
  const line = (incident) => html("p.muted", {}, link(incident), `. ${howEnded(incident)} ${ago(incident.time, now)}.`);
  return [
    heading("Incidents", "One for each sequence, in all regions. The most severe comes first."),
    html(
      "div.cards",
      { tabindex: 0, role: "group", "aria-label": "Incidents" },
      open.length ? open.map(card) : empty(view.at ? "No incident was open." : "No incident is open."),
      ended.length > 0 && [html("h4", {}, "Ended"), ended.map(line)],
    ),
  ];
}

export function incident({ detail: { incident: shown }, view, now }) {
  const at = view.at ? `?${new URLSearchParams({ at: view.at })}` : "";
  const route = (name) => address(`incidents/${shown.id}/${name}${at}`);
  const ending = shown.timeline.findLast((entry) => entry.by === null);
  return [
    html("p", {}, html("a", { href: linkTo({ incident: null }) }, "← All incidents")),
    html(
      `article.alert.${isOpen(shown) ? toneOf(shown) : "unknown"}`,
      {},
      html("h2", {}, marks(shown), shown.title),
      tags(shown, now),
      isOpen(shown) ? forecast(shown, shown.reasons) : html("p.headline", {}, ending.news),
      html(
        "p.tags",
        {},
        shown.merged_into && html("a", { href: linkTo({ incident: shown.merged_into }) }, "The incident that goes on"),
        html("a", { href: route("bulletin") }, "Printable bulletin"),
        shown.outlook?.mainshock && html("a", { href: route("forecast.json") }, "forecast.json"),
      ),
    ),
  ];
}
