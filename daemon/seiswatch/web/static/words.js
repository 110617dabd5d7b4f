// Numbers, times and names as the page writes them. Times are epoch milliseconds or RFC 3339, and shown in UTC.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const DETECTORS = {
  bvalue: "b-value",
  traffic_light: "Traffic light",
  foreshock: "Foreshock model",
  sequences: "Label sequences",
  dissimilarity: "Station dissimilarity",
  etas: "ETAS",
  adaptive: "Adaptive model",
  ensemble: "Ensemble",
  maps: "Forecast map",
};

export const detectorName = (detector) => DETECTORS[detector] ?? detector;
export const minute = (time) => new Date(time).toISOString().slice(0, 16).replace("T", " ");
export const utc = (time) => `${minute(time)} UTC`;
export const whole = (number) => Math.round(number).toLocaleString("en");
export const counted = (number, noun) => `${whole(number)} ${noun}${Math.round(number) === 1 ? "" : "s"}`;
export const magnitude = (value) => (value == null ? "M unknown" : `M${value.toFixed(1)}`);
export const rough = (number) => (Math.abs(number) >= 100 ? whole(number) : String(Number(number.toPrecision(2))));

export function signed(number, digits = 0) {
  const size = Math.abs(number).toFixed(digits);
  return Number(size) ? `${number < 0 ? "−" : "+"}${size}` : size;
}

/** Rounded as the daemon rounds its sentences, so that a table and a headline never differ. */
export function percent(probability) {
  if (probability > 0.99) return ">99%";
  if (probability < 0.0001) return "<0.01%";
  return `${(100 * probability).toFixed(probability >= 0.095 ? 0 : probability >= 0.00095 ? 1 : 2)}%`;
}

/** In UTC, and in a region's own zone if that differs. */
export function moment(time, timeZone) {
  const fields = { year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", minute: "2-digit" };
  const format = (options) => new Intl.DateTimeFormat("en-US", { timeZone, hourCycle: "h23", ...options });
  let parts;
  try {
    parts = timeZone && format({ ...fields, timeZoneName: "short" }).formatToParts(new Date(time));
  } catch {
    // This browser does not know the zone.
  }
  if (!parts) return utc(time);
  const local = Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  const [day, clock] = [`${local.year}-${local.month}-${local.day}`, `${local.hour}:${local.minute}`];
  if (`${day} ${clock}` === minute(time)) return utc(time);
  const zone = local.timeZoneName.replace("GMT", "UTC");
  return `${utc(time)} (${minute(time).startsWith(day) ? "" : `${day} `}${clock} ${zone})`;
}

export function duration(milliseconds) {
  const span = Math.max(milliseconds, 0);
  if (span < 2 * MINUTE) return `${Math.round(span / 1000)} s`;
  if (span < 2 * HOUR) return `${Math.round(span / MINUTE)} min`;
  return span < 2 * DAY ? `${Math.round(span / HOUR)} h` : counted(span / DAY, "day");
}

export const ago = (time, now) => `${duration(now - new Date(time))} ago`;

const degrees = (value, digits, positive, negative) =>
  `${Math.abs(value).toFixed(digits)}°${value % 180 === 0 ? "" : value < 0 ? negative : positive}`;

export const latitudeName = (value, digits = 2) => degrees(value, digits, "N", "S");
export const longitudeName = (value, digits = 2) => degrees(value, digits, "E", "W");
export const place = ({ latitude, longitude }) => `${latitudeName(latitude)} ${longitudeName(longitude)}`;
