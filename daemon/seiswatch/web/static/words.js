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
export const signed = (number, digits = 0) => `${number < 0 ? "−" : "+"}${Math.abs(number).toFixed(digits)}`;

export function percent(probability) {
  if (probability > 0.99) return ">99%";
  if (probability < 0.001) return "<0.1%";
  return `${rough(100 * probability)}%`;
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
