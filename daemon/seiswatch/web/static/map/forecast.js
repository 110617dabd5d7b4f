// A forecast map as a layer: its cells in a few shades of one hue, which read by lightness alone.

import { address } from "../api.js";
import { html } from "../dom.js";
import { areaSwatch, badge, legend } from "../parts.js";
import { overtakenBy } from "../selection.js";
import { magnitude, rough, utc } from "../words.js";

const SHADES = 4;

/** The lower ends of the shades, rising: the steps of 1, 3, 10, ... that lie just under the highest probability. */
function thresholds(features) {
  const highest = features.reduce((most, { properties }) => Math.max(most, properties.probability), 1e-12);
  const power = 10 ** Math.floor(Math.log10(highest));
  return [0.01, 0.03, 0.1, 0.3, 1, 3]
    .map((factor) => factor * power)
    .filter((step) => step < highest)
    .slice(-SHADES);
}

export function forecastCells(canvas, { features }) {
  const steps = thresholds(features);
  const shades = steps.map(() => []);
  for (const { geometry, properties } of features) {
    const [[west, south], , [east, north]] = geometry.coordinates[0];
    const half = (east - west) / 2;
    const [, middle] = canvas.point({ longitude: west + half });
    const ring = [south, north, north, south].map((latitude, corner) => [
      latitude,
      middle + (corner < 2 ? -half : half),
    ]);
    shades[steps.findLastIndex((step) => properties.probability >= step)]?.push([ring]);
  }
  return shades.map((cells, shade) => [canvas.polygons("forecast", cells, `cells shade${shade}`)]);
}

export function forecastKey({ map, features, hotspotsOnly }, incidents, now) {
  const later = overtakenBy(map, incidents);
  const shades = thresholds(features).map((step, shade) => [areaSwatch(`shade${shade}`), `${rough(100 * step)}%+`]);
  return html(
    "div.forecast",
    {},
    legend(shades),
    html(
      "p.muted",
      {},
      Date.parse(map.end) < now && [badge("warning", "expired"), " "],
      later && [badge("warning", `made before the ${magnitude(later.magnitude)}`), " "],
      `Chance of M${map.min_magnitude}+ in a ${hotspotsOnly ? "hotspot" : "cell"} from ${utc(map.start)} to ${utc(map.end)}. `,
      html("a", { href: address(`maps/${map.id}/map.png`) }, "Full figure"),
    ),
  );
}
