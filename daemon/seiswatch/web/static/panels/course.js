// One cluster's probability over time, and on request that of each other model.

import { timeChart } from "../chart.js";
import { html } from "../dom.js";
import { choice, choices, empty, legend, lineSwatch } from "../parts.js";
import { DAY, detectorName, percent, rough } from "../words.js";
import { contributions } from "./contributions.js";

const SPANS = [
  [2, "Two days"],
  [7, "Week"],
  [null, "All"],
];

/** The signals from `start` on, led by the one that stood then. */
function since(signals, start) {
  const standing = signals.findLastIndex(({ time }) => time <= start);
  return standing < 0 ? signals : [{ ...signals[standing], time: start }, ...signals.slice(standing + 1)];
}

const baseRate = ({ details }) => details.base_rate;

export function course(cluster, number, { view, detail, width, now }) {
  const history = detail.histories.get(cluster.id);
  const title = html(
    "div.heading",
    {},
    html("h3", {}, `Cluster ${number} `, html("bdi.muted", {}, cluster.id)),
    choices("Time before its last event", "courseDays", view.courseDays, SPANS),
  );
  const [[shown, said] = [null, []]] = Object.entries(history ?? {});
  if (!said.length) return [title, empty("Its signals have not been read yet.")];
  const start = view.courseDays ? Date.parse(cluster.last_time) - view.courseDays * DAY : -Infinity;
  // The ensemble's chance has gone on falling since its last signal.
  const hasFallen = shown === "ensemble" && now > said.at(-1).time;
  const present = hasFallen ? [{ ...said.at(-1), time: now, value: cluster.probability }] : [];
  const models = Object.entries(history)
    .filter(([name, signals]) => signals.length && (view.everyModel || name === shown))
    .map(([name, signals]) => [name, since(name === shown ? [...signals, ...present] : signals, start)]);
  const [[, own]] = models;
  const drawn = models.flatMap(([, signals]) => signals);
  const axes = {
    title: `The chance of a larger earthquake in cluster ${number} over time, now ${percent(cluster.probability)}`,
    width,
    height: 210,
    start: Math.min(...drawn.map(({ time }) => time)),
    end: Math.max(now, own.at(-1).time),
    values: [0, ...drawn.map(({ value }) => value), ...own.map(baseRate)],
    name: (value) => `${rough(100 * value)}%`,
  };
  return [
    title,
    timeChart(axes, ({ line }) => [line("usual", own, baseRate), models.map(([name, signals]) => line(name, signals))]),
    legend([
      ...models.map(([name, signals]) => [lineSwatch(name), `${detectorName(name)} ${percent(signals.at(-1).value)}`]),
      [lineSwatch("usual"), "usual for its size"],
    ]),
    shown === "ensemble" && contributions(said.findLast(({ details }) => details.event_id) ?? said.at(-1)),
    Object.keys(history).length > 1 &&
      html("div.controls", {}, choice("everyModel", !view.everyModel, view.everyModel, "Compare the models")),
  ];
}
