// What was said about an incident and by whom, and what each detector adds as evidence.

import { linkTo } from "../address.js";
import { address } from "../api.js";
import { html } from "../dom.js";
import { badge, heading, verdictBadge } from "../parts.js";
import { isOpen, toneOf } from "../selection.js";
import { detectorName, magnitude, moment, utc } from "../words.js";

function entry(said, timezone) {
  const isPersonal = said.by !== null;
  return html(
    "li",
    {},
    html(
      "p.tags.muted",
      {},
      html(
        "a",
        {
          href: linkTo({ at: new Date(Date.parse(said.issued) + 1).toISOString() }),
          title: "Open the page as it was then",
        },
        moment(said.issued, timezone),
      ),
      isPersonal ? html("bdi", {}, said.by || "On duty") : badge(toneOf(said), said.severity),
      !isPersonal && !said.sent && html("span", {}, "not sent"),
    ),
    html(
      said.change === "note" ? "p.written" : "p",
      {},
      said.change === "opened" && `Opened as ${said.title}. `,
      said.news,
    ),
  );
}

export function timeline({ detail: { incident } }) {
  const entries = [...incident.timeline].reverse().map((said) => entry(said, incident.timezone));
  return [
    heading("Timeline", "What was said at the time, the newest first."),
    html("ol.cards", { tabindex: 0 }, entries),
  ];
}

/** In words and without a chance of its own: the outlook is the one forecast. */
export function finding(alert) {
  const { details } = alert;
  if (details.kind === "aftershocks") return `It forecasts the aftershocks of the ${magnitude(alert.magnitude)}.`;
  if (details.kind === "site") return `The chance at ${details.site} has passed its threshold.`;
  if (["foreshock", "ensemble"].includes(alert.detector)) {
    const level = alert.probability > alert.base_rate ? "more likely than" : "no more likely than";
    return `A larger earthquake than the ${magnitude(alert.magnitude)} is ${level} usual for such a cluster.`;
  }
  if (alert.detector === "traffic_light") {
    return `The b-value has dropped since the ${magnitude(alert.magnitude)}, which has been proposed as a sign of a larger shock.`;
  }
  return alert.summary.replace(alert.record.sentence, "").split(" The alert read: ").at(-1);
}

function outcome(alert) {
  if (isOpen(alert)) return `Active since ${utc(alert.started)}.`;
  const how = { "larger earthquake": "A larger earthquake came", merged: "Merged with other activity" }[alert.change];
  return `${how ?? (alert.status === "retracted" ? "Retracted" : "Ended")} at ${utc(alert.time)}.`;
}

export function evidence({ detail: { incident } }) {
  const activeFirst = [...incident.evidence].sort(
    (a, b) => isOpen(b) - isOpen(a) || b.started.localeCompare(a.started),
  );
  const card = (alert) =>
    html(
      `article.alert.${isOpen(alert) ? "notice" : "unknown"}`,
      {},
      html("p.tags", {}, html("h3", {}, detectorName(alert.detector)), verdictBadge(alert.record.verdict)),
      html("p", {}, isOpen(alert) ? finding(alert) : `It said: ${finding(alert)}`),
      html(
        "p.muted",
        {},
        outcome(alert),
        " ",
        html("a", { href: address(`alerts/${alert.id}`) }, "Its own message and record"),
      ),
    );
  return [
    heading("Evidence", "Each detector's alert, with its record in this region."),
    html("div.cards", { tabindex: 0, role: "group", "aria-label": "Evidence" }, activeFirst.map(card)),
  ];
}
