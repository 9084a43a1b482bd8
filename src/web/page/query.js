// What the user asks, and its form in the page's address.

/**
 * @typedef {object} Site Somewhere that the user chose.
 * @property {string} where See `parseLocation`. Empty for nowhere.
 * @property {string} name Empty if it was not chosen by name.
 * @property {string} pin Its coordinates, if `where` is an id.
 *
 * @typedef {object} Need
 * @property {string} text Empty for a fixed stop.
 * @property {Site} at Where a fixed stop is, or the place that the user keeps for the text.
 * @property {string[]} without The keywords that the user has removed.
 * @property {string[]} waived The conditions that the user has removed: see `keyOf`.
 * @property {number[]} before The needs that must wait for this one.
 * @property {number | undefined} minutes How long the visit takes, unless it is as usual.
 * @property {string} earliest When the visit may begin, as a time of day. May be empty.
 * @property {string} latest
 *
 * @typedef {object} Query
 * @property {Site} from
 * @property {Site} to
 * @property {boolean} roundTrip
 * @property {string} leave "now", "any", or a date and time on the map's clocks.
 * @property {string} arriveBy A time of day. May be empty.
 * @property {Need[]} needs
 * @property {{id: string, name: string}[]} avoided
 * @property {number} k
 * @property {number | undefined} stopMinutes What each stop costs, unless it is as usual for the profile.
 * @property {string} unknownHours
 * @property {boolean} varied
 * @property {boolean} compare
 */

export const MOST_NEEDS = 16;
export const MOST_MINUTES = 24 * 60;
export const ROUTE_COUNTS = [1, 3, 5, 10, 20];
/** @type {Site} */
export const NOWHERE = { where: "", name: "", pin: "" };
const DEFAULT_COUNT = 3;
const TIME_OF_DAY = /^([01]\d|2[0-3]):[0-5]\d$/;
const DATE_AND_TIME = /^2\d{3}-\d\d-\d\dT\d\d:\d\d$/;

/**
 * The query is kept in the fragment, which browsers do not send, so it reaches no proxy's log.
 * @param {string} fragment
 * @returns {Query}
 */
export function parseQuery(fragment) {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  /** @type {(key: string) => string} */
  const text = (key) => fields.get(key)?.trim() ?? "";
  /** @type {(key: string) => Site} */
  const site = (key) => ({ where: text(key), name: text(`${key}.name`), pin: text(`${key}.pin`) });
  /** @type {(key: string) => string} */
  const time = (key) => (TIME_OF_DAY.test(text(key)) ? text(key) : "");
  /** @type {(key: string) => number | undefined} */
  const minutes = (key) => (parseFloat(text(key)) >= 0 ? Math.min(parseFloat(text(key)), MOST_MINUTES) : undefined);

  const texts = fields.getAll("need").slice(0, MOST_NEEDS);
  const needs = texts.map((words, need) => ({
    text: words.trim(),
    at: site(`at${need}`),
    without: fields.getAll(`not${need}`),
    waived: fields.getAll(`any${need}`),
    before: fields.getAll(`before${need}`).map(Number).filter((later) => later in texts && later !== need),
    minutes: minutes(`minutes${need}`),
    earliest: time(`earliest${need}`),
    latest: time(`latest${need}`),
  }));
  const blanks = [...needs.keys()].filter((need) => !needs[need].text && !needs[need].at.where);
  const leave = text("leave");
  return {
    from: site("from"),
    to: site("to"),
    roundTrip: fields.has("round"),
    leave: leave === "any" || isDateAndTime(leave) ? leave : "now",
    arriveBy: time("by"),
    needs: blanks.reduceRight((kept, blank) => replaceNeed(kept, blank, []), needs),
    avoided: fields.getAll("avoid").map((id, number) => ({ id, name: fields.getAll("avoid.name")[number] ?? id })),
    k: ROUTE_COUNTS.find((count) => count === Number(text("k"))) ?? DEFAULT_COUNT,
    stopMinutes: minutes("stop"),
    unknownHours: ["open", "closed"].find((choice) => choice === text("unknown")) ?? "typical",
    varied: !fields.has("alike"),
    compare: fields.has("compare"),
  };
}

/** @param {Query} query */
export function formatQuery(query) {
  /** @type {(key: string, site: Site) => string[][]} */
  const site = (key, { where, name, pin }) => [[key, where], [`${key}.name`, name], [`${key}.pin`, pin]];
  /** @type {(value: string | number, usual: string | number) => string} */
  const unless = (value, usual) => (value === usual ? "" : `${value}`);
  const fields = [
    ...site("from", query.from),
    ...site("to", query.to),
    ["round", query.roundTrip ? "1" : ""],
    ["leave", unless(query.leave, "now")],
    ["by", query.arriveBy],
    ...query.needs.flatMap(({ text, at, without, waived, before, minutes, earliest, latest }, need) => [
      ["need", text],
      ...site(`at${need}`, at),
      ...without.map((keyword) => [`not${need}`, keyword]),
      ...waived.map((condition) => [`any${need}`, condition]),
      ...before.map((later) => [`before${need}`, `${later}`]),
      [`minutes${need}`, `${minutes ?? ""}`],
      [`earliest${need}`, earliest],
      [`latest${need}`, latest],
    ]),
    ...query.avoided.flatMap(({ id, name }) => [["avoid", id], ["avoid.name", name]]),
    ["k", unless(query.k, DEFAULT_COUNT)],
    ["stop", `${query.stopMinutes ?? ""}`],
    ["unknown", unless(query.unknownHours, "typical")],
    ["alike", query.varied ? "" : "1"],
    ["compare", query.compare ? "1" : ""],
  ];
  // A fixed stop has no text, but holds its place among the needs.
  const given = new URLSearchParams(fields.filter(([key, value]) => value || key === "need"));
  return `#${given}`.replaceAll("%2C", ",").replaceAll("%3A", ":");
}

/** @type {(text: string) => boolean} */
export const isDateAndTime = (text) => DATE_AND_TIME.test(text) && !Number.isNaN(Date.parse(text));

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
 * A place is asked for by its id, so that routes use its entrances.
 * @param {import("./api.js").NameMatch} match
 * @returns {Site}
 */
export function siteOf({ name, place, point }) {
  const pin = point ? formatPoint(point) : "";
  return place ? { where: `place:${place.id}`, name, pin } : { where: pin, name, pin: "" };
}

/** @type {(text: string) => Need} */
export const needOf = (text) => {
  return { text, at: NOWHERE, without: [], waived: [], before: [], minutes: undefined, earliest: "", latest: "" };
};

/**
 * Puts a need for each text, or none, in the place of one. They inherit its order and its times.
 * @param {Need[]} needs
 * @param {number} replaced
 * @param {string[]} texts
 * @returns {Need[]}
 */
export function replaceNeed(needs, replaced, texts) {
  /** @param {number} later */
  const renumbered = (later) => {
    if (later === replaced) return texts.map((_, part) => replaced + part);
    return later > replaced ? later + texts.length - 1 : later;
  };
  const all = needs.flatMap((need, number) => (number === replaced ? texts.map((text) => ({ ...need, text })) : need));
  return all.map((need) => ({ ...need, before: need.before.flatMap(renumbered) }));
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

/**
 * What a condition is known by once it is removed.
 * @param {import("./api.js").Condition} condition
 */
export function keyOf({ attribute, negate }) {
  return negate ? `not ${attribute}` : attribute;
}
