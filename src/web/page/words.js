// Numbers, names and errors in plain words.

import { Refusal } from "./api.js";

/**
 * @typedef {import("./api.js").Stop} Stop
 * @typedef {import("./query.js").Need} Need
 * @typedef {import("./query.js").Query} Query
 */

/** @type {Map<string, string>} */
const TROUBLES = new Map([
  ["UNAVAILABLE", "Part of the service is down. Try again in a moment."],
  ["RESOURCE_EXHAUSTED", "The server is busy. Try again in a moment."],
  ["DEADLINE_EXCEEDED", "The server took too long. Try again, perhaps with fewer needs."],
]);

/** @type {(value: number, decimals?: number) => string} */
export const sayNumber = (value, decimals = 0) => value.toLocaleString("en", { maximumFractionDigits: decimals });

/** @type {(count: number, noun: string) => string} */
export const sayCount = (count, noun) => `${sayNumber(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(meters: number) => string} */
export const sayLength = (meters) => (meters < 995 ? `${sayNumber(meters)} m` : `${sayNumber(meters / 1000, 1)} km`);

/** @type {(keyword: string) => string} */
export const spaced = (keyword) => keyword.replaceAll("_", " ");

/** @type {(text: string) => string} */
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} seconds */
export function sayDuration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (minutes === 0 && seconds > 0) return "< 1 min";
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`.replace(" 0 min", "");
}

/**
 * As a duration if the unit is one of time.
 * @param {number | undefined} cost
 * @param {import("./region.js").Region} region
 */
export function sayCost(cost, { unit, unitSeconds }) {
  return unitSeconds ? sayDuration((cost ?? 0) * unitSeconds) : `${sayNumber(cost ?? 0, 2)} ${unit}`.trim();
}

/** @type {(need: Need) => string} */
export const sayNeed = ({ text, at }) => text || at.name || at.where;

/** @param {Need} need */
export function sayWindow({ earliest, latest }) {
  if (earliest && latest) return earliest === latest ? `at ${earliest}` : `${earliest}–${latest}`;
  return earliest ? `from ${earliest}` : latest && `by ${latest}`;
}

/** @param {import("./api.js").Condition} condition */
export function sayCondition({ attribute, values = [], negate }) {
  const [subject, choices] = [spaced(attribute).replace(/^diet:/, ""), values.map(spaced).join(" or ")];
  const isPlain = values.length === 0 || values.includes("yes");
  const text = attribute === "name" ? `“${choices}”` : isPlain ? subject : `${subject}: ${choices}`;
  return negate ? `not ${text}` : text;
}

/** @param {import("./api.js").NameMatch} match */
export function sayKind({ kind, place }) {
  return capitalized(spaced(place?.keywords?.[0] ?? kind.replace("NAME_KIND_", "").toLowerCase()));
}

/**
 * A fixed stop at a point has no name but the one that it was chosen by.
 * @param {Stop} stop
 * @param {Query} query
 */
export function sayName({ place, needs }, query) {
  const kind = place.keywords && capitalized(spaced(place.keywords[0]));
  return place.name || place.attributes?.brand || kind || sayNeed(query.needs[needs[0]]);
}

/**
 * @param {Stop} stop
 * @param {Query} query
 */
export function sayServed(stop, query) {
  return stop.needs.map((need) => query.needs[need].text || "fixed stop").join(", ");
}

/**
 * @param {unknown} error
 * @param {Query} [query]
 */
export function sayError(error, query) {
  if (!(error instanceof Refusal)) return "The server cannot be reached. Check that it is running, and try again.";
  const { field, message, status } = error;
  const [part, position] = field.split(/[.[\]]/);
  const need = part === "needs" ? query?.needs[Number(position)] : undefined;
  if (need && message.includes("no keyword")) return `No place here offers “${need.text}”. Try other words.`;
  const subjects = { origin: "the start", destination: "the end", precedences: "the order of the needs" };
  const subject = need ? `“${sayNeed(need)}”` : new Map(Object.entries(subjects)).get(part);
  const isUnknown = status === "NOT_FOUND" && field.endsWith(".vertex");
  const problem = isUnknown ? "nothing on this map has that name or id" : message.replace(`${field}: `, "");
  return TROUBLES.get(status) ?? (subject ? `Check ${subject}: ${problem}.` : `That did not work: ${problem}.`);
}
