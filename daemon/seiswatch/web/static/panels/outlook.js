// An outlook's table: that of an incident, of a place clicked on the map, or of the named sites.

import { html } from "../dom.js";
import { choice, heading, note, table } from "../parts.js";
import { isOpen } from "../selection.js";
import { moment, percent, place, utc, whole } from "../words.js";

const distinct = (values) => [...new Set(values)];
const ordinarily = (chance) => (chance == null ? "not known" : percent(chance));

function cell({ probability, low, high }) {
  const range = low === high ? whole(low) : `${whole(low)}–${whole(high)}`;
  return [html("strong", {}, percent(probability)), html("small", {}, range)];
}

function outlookTable(title, { forecast, larger }) {
  const periods = distinct(forecast.map(({ period }) => period));
  const rows = distinct(forecast.map((entry) => entry.magnitude)).map((least) => {
    const own = forecast.filter((entry) => entry.magnitude === least);
    return [
      `M${least}+`,
      ...own.map(cell),
      ordinarily(own.find(({ period }) => period === "week").ordinary_probability),
    ];
  });
  if (larger) {
    const chances = periods.map((period) => html("strong", {}, percent(larger.probability[period])));
    rows.push([`Above M${larger.magnitude.toFixed(1)}`, ...chances, ""]);
  }
  return table(title, ["In the next", ...periods, "ordinary week"], rows, "numbers");
}

export function outlook({ detail: { incident } }) {
  if (!incident.outlook) return null;
  const { time, zone, broken_ranges: broken } = incident.outlook;
  return [
    heading(
      isOpen(incident) ? "Outlook" : "Its last outlook",
      `The chance of at least one, and the number to expect (95% range${broken ? ", which has lately failed here" : ""}).`,
    ),
    outlookTable("Outlook", incident.outlook),
    html(
      "p.muted",
      {},
      `Within ${whole(zone.radius_km)} km of ${place(zone)}, from ${moment(time, incident.timezone)}.`,
    ),
  ];
}

/** `asked` is null, or holds the outlook or the reason that there is none. */
export function spot(asked) {
  const ask = choice("spot", "centre", null, "Outlook for the map's centre");
  if (!asked) return html("div.controls", {}, html("p.muted", {}, "Click a place for its outlook."), ask);
  const { outlook: found, problem } = asked;
  const title = found
    ? `Within ${whole(found.zone.radius_km)} km of ${place(found.zone)}, from ${utc(found.time)}`
    : place(asked);
  return html(
    "div.stack",
    { id: "spot", role: "status" },
    html("div.heading", {}, html("h3", {}, title), html("div.controls", {}, ask, choice("spot", null, null, "Close"))),
    found
      ? outlookTable("Outlook for this place", { forecast: found.forecast })
      : html("p.muted", {}, problem ?? "Working it out."),
    note(found?.notes.join(" ")),
  );
}

export function sites({ summary: { status } }) {
  const all = status.regions.flatMap(({ detectors }) => Object.values(detectors).flatMap((each) => each.sites ?? []));
  if (!all.length) return null;
  const rows = all.map((site) => [
    html("bdi", {}, site.site),
    `M${site.magnitude}+ within ${site.zone.radius_km} km in ${site.days} days`,
    html("strong", {}, percent(site.probability)),
    ordinarily(site.ordinary_probability),
    utc(site.issued),
  ]);
  return [heading("Sites"), table("Sites", ["Site", "Question", "Chance", "Ordinarily", "From"], rows)];
}
