// The active alerts that belong to no incident.

import { address } from "../api.js";
import { html } from "../dom.js";
import { heading, table, verdictBadge } from "../parts.js";
import { byUrgency, looseAlerts } from "../selection.js";
import { ago, detectorName } from "../words.js";
import { finding } from "./timeline.js";

export function alerts({ summary, now }) {
  const rows = byUrgency(looseAlerts(summary)).map((alert) => [
    [
      detectorName(alert.detector),
      html("small", {}, html("bdi", {}, alert.place ?? alert.region), `, since ${ago(alert.started, now)}`),
    ],
    [finding(alert), " ", html("a", { href: address(`alerts/${alert.id}`) }, "Its own message")],
    verdictBadge(alert.record.verdict),
  ]);
  if (!rows.length) return null;
  return [
    heading("Other alerts", "These open no incident: they concern a whole region, or find nothing above the usual."),
    table("Other alerts", ["Detector", "Finding", "Its record here"], rows, "stacked"),
  ];
}
