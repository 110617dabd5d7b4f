// An incident's earthquakes, and its forecasts over time against what then happened.

import { timeChart } from "../chart.js";
import { html, svg } from "../dom.js";
import { choice, choices, empty, heading, legend, lineSwatch, note, table } from "../parts.js";
import { isOpen } from "../selection.js";
import { DAY, counted, magnitude, minute, percent, place, rough, whole } from "../words.js";

const ROWS_AT_ONCE = 8;
const ORDERS = [
  ["largest", "Largest"],
  ["newest", "Newest"],
];

/** From a little before the incident began to the present, or to a week after its end. Both charts share it. */
function period(incident, now) {
  const began = Math.min(...[incident.started, incident.earthquake?.time ?? incident.started].map(Date.parse));
  const end = isOpen(incident) ? now : Math.min(now, Date.parse(incident.time) + 7 * DAY);
  return { start: began - Math.max((end - began) / 10, DAY / 24), end: Math.max(end, began) + (end - began) / 50 };
}

const timed = (items) => items.map((item) => ({ ...item, time: Date.parse(item.time) }));

export function earthquakes({ detail: { incident }, view, width, now }) {
  const { events, event_count: count } = incident;
  if (!events.length) return [heading("Earthquakes"), empty("The catalog has none in this zone.")];
  const span = period(incident, now);
  const plotted = timed(events).filter(({ time }) => time >= span.start);
  const ordered = view.order === "largest" ? [...events].sort((a, b) => b.magnitude - a.magnitude) : events;
  const rows = ordered
    .slice(0, view.rows)
    .map((event) => [
      minute(event.time),
      magnitude(event.magnitude),
      event.depth_km == null ? "" : `${whole(Math.max(event.depth_km, 0))} km`,
      html("bdi", {}, event.place || place(event)),
    ]);
  const axes = {
    title: "Magnitude against time",
    width,
    ...span,
    values: plotted.map((each) => each.magnitude),
    name: (value) => `M${value}`,
  };
  const shown = count > events.length ? ` The ${whole(events.length)} largest are shown.` : "";
  return [
    heading(
      "Earthquakes",
      `${counted(count, "earthquake")} in its zone, from a week before it began.${shown}`,
      choices("Order", "order", view.order, ORDERS),
    ),
    plotted.length > 0 &&
      timeChart(axes, ({ x, y }) =>
        plotted.map((event) =>
          svg("circle.event", {
            cx: x(event.time),
            cy: y(event.magnitude),
            r: event.id === incident.earthquake?.id ? 5 : 2,
          }),
        ),
      ),
    table("Earthquakes", ["Time (UTC)", "Size", "Depth", "Place"], rows),
    view.rows < events.length &&
      html("div.controls", {}, choice("rows", view.rows + 5 * ROWS_AT_ONCE, null, "Show more")),
  ];
}

/** At most so many of the items, evenly spaced, with the first and the last. */
const spaced = (items, most) =>
  items.length <= most
    ? items
    : Array.from({ length: most }, (_, index) => items[Math.round((index * (items.length - 1)) / (most - 1))]);

export function forecasts({ detail: { incident }, width, now }) {
  if (!incident.forecasts.length) return null;
  const all = timed(incident.forecasts);
  const issues = all.filter((issue) => !issue.void).sort((a, b) => a.time - b.time);
  const voided = all.filter((issue) => issue.void);
  const [lower, upper] = incident.magnitude >= 7.5 ? [6, 7] : [5, 6];
  const row = (issue, least) => issue.week.find((each) => each.magnitude === least);
  const chance = (least) => (issue) => row(issue, least).probability;
  const span = period(incident, now);
  const last = Math.min(span.end, Date.parse((issues.at(-1) ?? all.at(-1)).until));
  const happened = timed(incident.events).filter((event) => event.magnitude >= lower && event.time >= span.start);
  const values = [0, ...issues.map(chance(lower))];
  const axes = {
    title: "The week's chances, as each outlook gave them",
    width,
    ...span,
    values,
    name: (value) => `${rough(100 * value)}%`,
  };
  const listed = new Set([...spaced(issues, ROWS_AT_ONCE - 2), ...spaced(voided, 3)]);
  const describe = (issue) => {
    const { probability, low, high, observed } = row(issue, lower);
    const range = low === high ? whole(low) : `${whole(low)}–${whole(high)}`;
    return [
      minute(issue.time),
      percent(probability),
      range,
      issue.void ? "void" : `${observed}${Date.parse(issue.until) > now ? " so far" : ""}`,
    ];
  };
  const rows = all.filter((issue) => listed.has(issue)).map(describe);
  return [
    heading("The forecast over time", "The chance for the following week, as each earlier outlook gave it."),
    timeChart(axes, ({ x, y, line }) => [
      happened.map((event) =>
        svg(
          event.magnitude >= upper ? "path.happened.large" : "path.happened",
          { d: `M${x(event.time)} ${y(0)}l-4 -9h8z` },
          svg("title", {}, magnitude(event.magnitude)),
        ),
      ),
      issues.length > 0 && [line("main", issues, chance(lower), last), line("etas", issues, chance(upper), last)],
    ]),
    legend([
      [lineSwatch("main"), `M${lower}+`],
      [lineSwatch("etas"), `M${upper}+`],
      [svg("path.happened", { d: "M0 5l-4 -9h8z" }), `an M${lower}+ came`],
      [svg("path.happened.large", { d: "M0 5l-4 -9h8z" }), `an M${upper}+ came`],
    ]),
    table("Forecasts and outcomes", ["Week from (UTC)", `Chance of M${lower}+`, "Range", "Happened"], rows, "numbers"),
    voided.length > 0 && note("A void forecast rested on something that has since been corrected. It is not drawn."),
  ];
}
