// The aftershock forecast for one sequence: the adaptive model's where it runs, or else ETAS's.

import { html } from "../dom.js";
import { choice, choices, empty, heading, note, table } from "../parts.js";
import { ago, counted, magnitude, minute, percent, place, rough, utc, whole } from "../words.js";

const SEQUENCES_AT_ONCE = 6;

const distinct = (values) => [...new Set(values)];

const activity = ({ forecast }) => forecast[0].expected;

function cell({ probability, low, high }) {
  const range = low === high ? whole(low) : `${whole(low)}–${whole(high)}`;
  return [html("strong", {}, percent(probability)), html("small", {}, range)];
}

function outlook({ mainshock, radius_km: radius, observed, issued, forecast }, now) {
  const periods = distinct(forecast.map(({ period }) => period));
  const rows = distinct(forecast.map((entry) => entry.magnitude)).map((least) => [
    `M${least}+`,
    ...forecast.filter((entry) => entry.magnitude === least).map(cell),
  ]);
  return [
    html("h3", {}, `${magnitude(mainshock.magnitude)} at ${place(mainshock)}, ${ago(mainshock.time, now)}`),
    html("p.muted", {}, `${counted(observed, "aftershock")} so far within ${whole(radius)} km. Issued ${utc(issued)}.`),
    table("Aftershock forecast", ["In the next", ...periods], rows, "numbers"),
  ];
}

export function aftershocks({ region, view, now }) {
  const model = region.detectors.adaptive ?? region.detectors.etas;
  if (!model) return null;
  const sequences = [...model.sequences].sort((a, b) => activity(b) - activity(a));
  const shown = sequences.find(({ subject }) => subject === view.sequence) ?? sequences[0];
  const listed = view.everySequence ? sequences : sequences.slice(0, SEQUENCES_AT_ONCE);
  const options = listed.map(({ subject, mainshock }) => [
    subject,
    `${magnitude(mainshock.magnitude)} ${minute(mainshock.time).slice(5)}`,
  ]);
  const background = model.background_per_day > 0 ? `; the background is ${rough(model.background_per_day)}` : "";
  return [
    heading("Aftershocks", "The chance of at least one, and the number to expect (95% range)."),
    sequences.length > 1 &&
      html(
        "div.controls",
        {},
        choices("Mainshock, the most active first", "sequence", shown.subject, options),
        listed.length < sequences.length && choice("everySequence", true, null, `Show all ${sequences.length}`),
      ),
    shown ? outlook(shown, now) : empty("No aftershock sequence is being followed."),
    html(
      "p.muted",
      {},
      `The region's rate of M${model.min_magnitude}+ is now ${rough(model.rate_per_day)} a day${background}.`,
    ),
    note(model.note),
  ];
}
