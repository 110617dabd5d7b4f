// The active alerts of every region, each with its detector's record.

import { html } from "../dom.js";
import { badge, choice, empty, heading, verdictBadge } from "../parts.js";
import { byUrgency, toneOf } from "../selection.js";
import { DAY, ago, detectorName, magnitude, percent, utc } from "../words.js";

const ENDED_SHOWN_FOR = 7 * DAY;
const CARDS_ON_A_PHONE = 3;
const TITLES = {
  traffic_light: "Drop in b-value after a large earthquake",
  bvalue: "Low b-value",
  dissimilarity: "Stations are unusually out of step",
  sequences: "Pattern seen before past earthquakes",
  maps: "Change in the forecast map",
};

export function alertTitle(alert) {
  if (["etas", "adaptive"].includes(alert.detector)) return `Aftershocks of the ${magnitude(alert.magnitude)}`;
  if (["foreshock", "ensemble"].includes(alert.detector)) {
    return `${alert.probability > alert.base_rate ? "Raised chance" : "Chance"} of a larger earthquake`;
  }
  return TITLES[alert.detector] ?? `${detectorName(alert.detector)} alert`;
}

function card(alert, now, regions) {
  const { record, probability, base_rate: usual } = alert;
  const canShow = regions.length > 1 && regions.some(({ name }) => name === alert.region);
  const region = html("bdi", {}, alert.region);
  return html(
    `article.alert.${toneOf(alert)}`,
    {},
    html(
      "div.heading",
      {},
      html(
        "div",
        {},
        html("h3", {}, alert.simulated && [html("span.simulated", {}, "Simulated"), " "], alertTitle(alert)),
        html(
          "p.tags.muted",
          {},
          badge(toneOf(alert), alert.severity),
          canShow ? choice("region", alert.region, null, region) : region,
          html("span", {}, detectorName(alert.detector)),
          html("span", { title: utc(alert.started) }, `began ${ago(alert.started, now)}`),
          alert.time !== alert.started && html("span", { title: utc(alert.time) }, `updated ${ago(alert.time, now)}`),
          alert.provisional && badge("warning", "provisional"),
          alert.nearby_regions?.length > 0 && html("span", {}, `also concerns ${alert.nearby_regions.join(", ")}`),
          alert.backfilled && html("span", {}, "from history: nobody was paged"),
        ),
      ),
      probability != null &&
        html("p.chance", {}, html("strong", {}, percent(probability)), usual != null && `usually ${percent(usual)}`),
    ),
    html("p", {}, alert.summary.replace(record.sentence, "")),
    html("p.record.muted", {}, verdictBadge(record.verdict), " ", record.sentence),
  );
}

function endings(ended, now) {
  const recent = ended.filter(({ time }) => now - Date.parse(time) < ENDED_SHOWN_FOR);
  const line = (alert) => [
    html("strong", {}, `${alertTitle(alert)} in ${alert.region}`),
    ` (${detectorName(alert.detector)}), ${ago(alert.time, now)}. ${alert.summary.split(" The alert read:")[0]}`,
  ];
  return (
    recent.length > 0 && [html("h4", {}, "Recently ended"), recent.map((alert) => html("p.muted", {}, line(alert)))]
  );
}

export function alerts({ summary: { alerts: active, status }, view, detail, now }) {
  const cards = byUrgency(active).map((alert) => card(alert, now, status.regions));
  const folded = cards.length > CARDS_ON_A_PHONE && !view.everyAlert;
  return [
    heading("Active alerts", status.regions.length > 1 && "In all regions, the most severe first."),
    html(
      folded ? "div.cards.folded" : "div.cards",
      { tabindex: 0, role: "group", "aria-label": "Alerts" },
      cards.length ? cards : empty("No alert is active."),
      folded && html("div.unfold", {}, choice("everyAlert", true, null, `Show all ${cards.length} alerts`)),
      endings(detail?.ended ?? [], now),
    ),
  ];
}
