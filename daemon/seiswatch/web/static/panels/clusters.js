// The list of active clusters.

import { scale, steps } from "../chart.js";
import { html, svg } from "../dom.js";
import { choice, empty, heading, note, table } from "../parts.js";
import { CLUSTERS_AT_ONCE, chosenClusters, clusterModel } from "../selection.js";
import { ago, counted, magnitude, percent, place, whole } from "../words.js";
import { course } from "./course.js";

const TWO_COLUMNS_FROM = 900;
const GAP = 28;
const CAPTIONS = {
  foreshock: "The foreshock model's chance that a larger earthquake joins each within 30 days of its last event.",
  ensemble: "The ensemble's chance that a larger earthquake joins each in the next 30 days. It falls with quiet days.",
};

const size = (cluster) => `${counted(cluster.size, "event")} up to ${magnitude(cluster.largest_magnitude)}`;

/** The base rate is for the days just after an earthquake. */
const usually = (cluster) => `usually ${percent(cluster.base_rate)}${cluster.quiet_days >= 1 ? " at first" : ""}`;

/** Event by event, on a scale shared by the rows. */
function sparkline(signals, top) {
  if (!signals.length) return null;
  const points = signals.map(({ value }, index) => ({ time: index, value }));
  const d = steps(points, (point) => point.value, scale(0, points.length, 1, 79), scale(0, top, 25, 1), points.length);
  const title = `From ${percent(signals[0].value)} to ${percent(signals.at(-1).value)}, event by event`;
  const drawing = [svg("title", {}, title), svg("path.grid", { d: "M0 25.5h80" }), svg("path.line.foreshock", { d })];
  return svg("svg.sparkline", { viewBox: "0 0 80 26", role: "img" }, drawing);
}

function list({ all, listed, selected }, histories, now) {
  const signalsOf = (cluster) => Object.values(histories.get(cluster.id) ?? {})[0] ?? [];
  const top = Math.max(0.2, ...listed.flatMap(signalsOf).map(({ value }) => value));
  const rows = listed.map((cluster) => [
    [
      choice("cluster", cluster.id, cluster === selected, `${all.indexOf(cluster) + 1} · ${place(cluster)}`),
      html("small", {}, `${size(cluster)}, last ${ago(cluster.last_time, now)}`),
    ],
    [html("strong", {}, percent(cluster.probability)), html("small", {}, usually(cluster))],
    percent(cluster.target_probability),
    sparkline(signalsOf(cluster), top),
  ]);
  return table("Active clusters", ["Cluster", "Larger event", `Of M${selected.target_magnitude}+`, "Course"], rows);
}

export function clusters(scene) {
  const { summary, region, view, detail, width, now } = scene;
  const { foreshock, ensemble } = region.detectors;
  if (!foreshock) return null;
  const chosen = chosenClusters(region, summary, view);
  const { all, listed, selected, inIncidents } = chosen;
  const title = heading(
    inIncidents ? "Clusters outside the incidents" : "Active clusters",
    CAPTIONS[clusterModel(region)],
  );
  if (!selected)
    return [title, empty(inIncidents ? "No other cluster is active." : "No cluster is active."), note(foreshock.note)];
  const split = width >= TWO_COLUMNS_FROM;
  const more = `Show more (${whole(all.length - listed.length)} others)`;
  return [
    title,
    html(
      split ? "div.split" : "div.stack",
      {},
      html(
        "div",
        {},
        list(chosen, detail.histories, now),
        html(
          "div.controls",
          {},
          listed.length < all.length && choice("clusters", view.clusters + CLUSTERS_AT_ONCE, null, more),
          view.clusters > CLUSTERS_AT_ONCE && choice("clusters", CLUSTERS_AT_ONCE, null, "Show fewer"),
        ),
      ),
      html(
        "div",
        { id: "course" },
        course(selected, all.indexOf(selected) + 1, { ...scene, width: split ? (width - GAP) / 2 : width }),
      ),
    ),
    note(foreshock.note),
    note(ensemble?.note),
  ];
}
