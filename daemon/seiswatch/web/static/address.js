// The page's own address, which holds the region, the incident and the past moment in view.

const KEYS = ["region", "incident", "at"];

export function linked() {
  const given = new URLSearchParams(location.hash.slice(1));
  const at = given.get("at");
  // A time without a zone is UTC, as it is in the API.
  const time = at && Date.parse(/T[\d:.]+$/.test(at) ? `${at}Z` : at);
  return {
    region: given.get("region"),
    incident: given.get("incident"),
    at: time ? new Date(time).toISOString() : null,
  };
}

/** The address of the present view, with some keys changed. Null removes a key. */
export function linkTo(changes) {
  const wanted = { ...linked(), ...changes };
  const parts = KEYS.filter((key) => wanted[key]).map((key) => [key, wanted[key]]);
  return `#${new URLSearchParams(parts)}`;
}
