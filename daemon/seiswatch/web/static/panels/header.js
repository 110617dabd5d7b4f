// The clock, the choice of region, and the notice that a past moment is in view.

import { linkTo } from "../address.js";
import { html } from "../dom.js";
import { regionState } from "../freshness.js";
import { badge, choice } from "../parts.js";
import { byUrgency, toneOf } from "../selection.js";
import { counted, moment, utc } from "../words.js";

export function clock({ summary: { status }, region }) {
  const now = Date.parse(status.time);
  const unset = status.clock === "events" && now === 0;
  return [
    status.exercise && html("span.simulated", {}, "EXERCISE"),
    status.simulated && html("span.simulated", {}, "Simulated data"),
    html("time", {}, unset ? "No events yet" : moment(now, region?.timezone)),
  ];
}

export function past({ view }) {
  if (!view.at) return null;
  return [
    html("strong", {}, `Looking back to ${utc(view.at)}.`),
    " Forecasts are as they had been said by then. Earthquakes are as the catalog now has them. ",
    html("a", { href: linkTo({ at: null }) }, "Back to the present"),
  ];
}

export function regions({ summary: { status, incidents }, region: shown }) {
  if (status.regions.length < 2) return null;
  return status.regions.map((region) => {
    const own = byUrgency(incidents.filter((each) => [each.region, ...each.nearby_regions].includes(region.name)));
    const { tone, word } = regionState(region);
    return choice(
      ...["region", region.name, region === shown],
      html("bdi", {}, region.name),
      own.length > 0 && badge(toneOf(own[0]), counted(own.length, "incident")),
      tone !== "good" && badge(tone, word),
    );
  });
}
