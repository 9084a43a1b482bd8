// What the user asks, and its form in the page's address.

/**
 * @typedef {object} Need
 * @property {string} text
 * @property {string[]} without The keywords that the user has removed.
 * @property {number[]} before The needs that must wait for this one.
 *
 * @typedef {object} Query
 * @property {string} from As typed: see `parseLocation`.
 * @property {string} to
 * @property {boolean} roundTrip
 * @property {Need[]} needs
 * @property {number} k
 * @property {boolean} compare
 */

export const MOST_NEEDS = 16;
export const ROUTE_COUNTS = [1, 3, 5, 10, 20];
const DEFAULT_COUNT = 3;

/**
 * The query is kept in the fragment, which browsers do not send, so it reaches no proxy's log.
 * @param {string} fragment
 * @returns {Query}
 */
export function parseQuery(fragment) {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  const texts = fields.getAll("need").filter((text) => text.trim()).slice(0, MOST_NEEDS);
  const needs = texts.map((text, need) => ({
    text,
    without: fields.getAll(`not${need}`),
    before: fields.getAll(`before${need}`).map(Number).filter((later) => later in texts && later !== need),
  }));
  return {
    from: fields.get("from") ?? "",
    to: fields.get("to") ?? "",
    roundTrip: fields.has("round"),
    needs,
    k: ROUTE_COUNTS.find((count) => count === Number(fields.get("k"))) ?? DEFAULT_COUNT,
    compare: fields.has("compare"),
  };
}

/** @param {Query} query */
export function formatQuery({ from, to, roundTrip, needs, k, compare }) {
  const fields = [
    ["from", from],
    ["to", to],
    ["round", roundTrip ? "1" : ""],
    ...needs.flatMap(({ text, without, before }, need) => [
      ["need", text],
      ...without.map((keyword) => [`not${need}`, keyword]),
      ...before.map((later) => [`before${need}`, `${later}`]),
    ]),
    ["k", k === DEFAULT_COUNT ? "" : `${k}`],
    ["compare", compare ? "1" : ""],
  ];
  return `#${new URLSearchParams(fields.filter(([, value]) => value))}`.replaceAll("%2C", ",").replaceAll("%3A", ":");
}

/**
 * Reads `lat,lon`, `place:ID`, and `vertex:ID` or a bare vertex id.
 * @param {string} text
 * @returns {import("./api.js").Location}
 */
export function parseLocation(text) {
  const point = /^([-+]?\d*\.?\d+)\s*,\s*([-+]?\d*\.?\d+)$/.exec(text);
  if (point) return { point: { lat: Number(point[1]), lon: Number(point[2]) } };
  return text.startsWith("place:") ? { place: text.replace("place:", "") } : { vertex: text.replace(/^vertex:/, "") };
}

/** @param {import("./api.js").Point} point */
export function formatPoint({ lat = 0, lon = 0 }) {
  return `${lat.toFixed(5)},${lon.toFixed(5)}`;
}

/**
 * @param {Need[]} needs
 * @param {number} removed
 * @returns {Need[]}
 */
export function withoutNeed(needs, removed) {
  /** @param {number} later */
  const renumbered = (later) => (later === removed ? [] : [later > removed ? later - 1 : later]);
  const kept = needs.filter((_, need) => need !== removed);
  return kept.map((need) => ({ ...need, before: need.before.flatMap(renumbered) }));
}

/**
 * A need and all that must wait for it, directly or not.
 * @param {Need[]} needs
 * @param {number} first
 */
export function needsFrom(needs, first) {
  const reached = new Set([first]);
  for (const need of reached) needs[need].before.forEach((later) => reached.add(later));
  return reached;
}

/**
 * The keywords that still stand for a need. A link may have removed them all, and then none is.
 * @param {Need} need
 * @param {import("./api.js").Matches} matches
 */
export function keptKeywords({ without }, { accepted = [] }) {
  const all = accepted.map(({ keyword }) => keyword);
  const kept = all.filter((keyword) => !without.includes(keyword));
  return kept.length > 0 ? kept : all;
}
