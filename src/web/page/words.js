// Numbers, outcomes and errors in plain words.

import { Refusal } from "./api.js";

/** @typedef {import("./search.js").Search} Search */

/** @type {Map<string, number>} */
const MINUTES_IN = new Map([
  ["milliseconds", 1 / 60_000],
  ["tenths of a second", 1 / 600],
  ["seconds", 1 / 60],
  ["minutes", 1],
  ["hours", 60],
]);

/** @type {Map<string, string>} */
const TROUBLES = new Map([
  ["UNAVAILABLE", "Part of the service is down. Try again in a moment."],
  ["RESOURCE_EXHAUSTED", "The server is busy. Try again in a moment."],
  ["DEADLINE_EXCEEDED", "The server took too long. Try again, perhaps with fewer needs."],
]);

/** @type {(value: number, decimals?: number) => string} */
const number = (value, decimals = 0) => value.toLocaleString("en", { maximumFractionDigits: decimals });

/** @type {(count: number, noun: string) => string} */
export const sayCount = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(meters: number) => string} */
export const sayLength = (meters) => (meters < 1000 ? `${number(meters)} m` : `${number(meters / 1000, 1)} km`);

/**
 * In minutes if the unit is one of time.
 * @param {number | undefined} cost
 * @param {string} unit
 */
export function sayCost(cost, unit) {
  const minutes = MINUTES_IN.get(unit);
  return minutes ? `${((cost ?? 0) * minutes).toFixed(1)} min` : `${number(cost ?? 0, 2)} ${unit}`.trim();
}

/** @type {(keyword: string) => string} */
export const spaced = (keyword) => keyword.replaceAll("_", " ");

/** @param {import("./api.js").Place} place */
export function sayName({ name, keywords }) {
  return name || `Unnamed ${spaced(keywords?.[0] ?? "place")}`;
}

/**
 * @param {import("./api.js").Stop} stop
 * @param {Search} search
 */
export function sayServed(stop, search) {
  return stop.needs.map((need) => search.query.needs[need].text).join(", ");
}

/** @param {unknown} error */
export function sayError(error) {
  if (!(error instanceof Refusal)) return "The server cannot be reached. Check that it is running, and try again.";
  const { field, message, status } = error;
  const subject = { origin: "start", destination: "end", precedences: "order of the needs" }[field.split(/[.[]/)[0]];
  const problem = message.replace(`${field}: `, "");
  return TROUBLES.get(status) ?? (subject ? `Check the ${subject}: ${problem}.` : `That did not work: ${problem}.`);
}

/**
 * How a search stands.
 * @param {Search} search
 * @returns {{text: string, isProblem?: boolean}}
 */
export function sayStatus(search) {
  const { routes, summary, error } = search.optimal;
  if (error) return { text: sayError(error), isProblem: true };
  if (search.unmatched) {
    return { text: `No place here offers “${search.unmatched.text}”. Try other words.`, isProblem: true };
  }
  if (!search.query.from) return { text: "Choose a start to see routes." };
  if (!search.isComplete) return { text: "Add a need, or choose an end." };
  if (!summary) return { text: "Searching…" };
  if (routes.length === 0) return { text: sayWhyNone(summary, search), isProblem: true };

  const milliseconds = 1000 * parseFloat(summary.stats?.totalTime ?? "0");
  const found = `${sayCount(routes.length, "route")} in ${number(milliseconds, milliseconds < 10 ? 1 : 0)} ms.`;
  const remark = {
    OUTCOME_EXHAUSTED: " There are no others.",
    OUTCOME_LIMIT_REACHED: " The search reached its limit, so an unproven route may not be the best.",
  }[summary.outcome];
  return { text: found + (remark ?? "") };
}

/**
 * @param {import("./api.js").Summary} summary
 * @param {Search} search
 */
function sayWhyNone({ outcome, unreachableNeeds = [] }, { query }) {
  if (outcome === "OUTCOME_LIMIT_REACHED") return "No route was found in time. Try fewer needs.";
  if (query.needs.length === 0) return "No route: no road leads from the start to the end.";
  if (unreachableNeeds.length === 0) return "No route: no way leads through all of these needs.";
  const needs = unreachableNeeds.map((need) => `“${query.needs[need].text}”`).join(" or ");
  return `No route: no place for ${needs} can be reached${query.to || query.roundTrip ? " on the way" : ""}.`;
}
