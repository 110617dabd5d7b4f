// The two answers at the top: does anything need attention, and is the data fresh?

import { html } from "../dom.js";
import { freshness } from "../freshness.js";
import { icon } from "../parts.js";
import { byUrgency, looseAlerts, toneOf } from "../selection.js";
import { counted } from "../words.js";

/** Silence is good news only if the data is fresh. */
function attention(summary) {
  const incidents = byUrgency(summary.incidents ?? []);
  if (incidents.length) {
    const [worst] = incidents;
    const title = `${counted(incidents.length, "open incident")}${summary.lost ? " when last heard" : ""}`;
    const lead = incidents.length > 1 ? "Most urgent: " : "";
    return { tone: toneOf(worst), title, text: `${lead}${worst.title} (${worst.severity} severity).` };
  }
  if (freshness(summary).tone !== "good") {
    return {
      tone: "unknown",
      title: "No incidents known",
      text: "The data may not be current, so this is no all-clear.",
    };
  }
  const { regions } = summary.status;
  const where = regions.length === 1 ? regions[0].name : counted(regions.length, "region");
  const others = looseAlerts(summary).length;
  const text = `Watching ${where}.${others ? ` ${counted(others, "other alert")} below.` : ""}`;
  return { tone: others ? "notice" : "good", title: "No open incidents", text };
}

export function headline(summary) {
  const titles = [attention(summary).title, freshness(summary).title];
  const text = (freshness(summary).tone === "danger" ? titles.reverse() : titles).join(" · ");
  return summary.status?.simulated ? `${text} (simulated)` : text;
}

export function verdicts(summary) {
  const tile = (id, { tone, title, text }) =>
    html(`div.verdict.${tone}`, { id }, icon(tone), html("div", {}, html("h2", {}, title), html("p", {}, text)));
  return [tile("attention", attention(summary)), tile("freshness", freshness(summary))];
}
