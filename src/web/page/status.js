// How a search stands, and what is closed, in plain words.

import { MINUTE } from "./clock.js";
import { MOST_NEEDS } from "./query.js";
import { sayCount, sayDuration, sayError, sayName, sayNeed, sayNumber } from "./words.js";

/**
 * @typedef {import("./api.js").Route} Route
 * @typedef {import("./search.js").Search} Search
 * @typedef {{need: number, seconds: number, until: number, isForOpening: boolean}} Wait
 */

/** A shorter wait is shown in the timeline only. */
const LONG_WAIT_SECONDS = 600;

/**
 * @param {Search} search
 * @returns {{text: string, isProblem?: boolean}}
 */
export function sayStatus(search) {
  const [{ routes, summary, error }, { query, unmatched }] = [search.optimal, search];
  if (search.matches[unmatched]?.parts) {
    return { text: `“${query.needs[unmatched].text}” makes more than ${MOST_NEEDS} needs.`, isProblem: true };
  }
  if (error) return { text: sayError(error, query), isProblem: true };
  if (!query.from.where) return { text: "Choose a start to see routes." };
  if (!search.isComplete) return { text: "Add a need, or choose an end." };
  if (!summary) return { text: "Searching…" };
  if (routes.length === 0) return { text: sayWhyNone(summary, search), isProblem: true };

  const milliseconds = 1000 * parseFloat(summary.stats?.totalTime ?? "0");
  const found = `${sayCount(routes.length, "route")} in ${sayNumber(milliseconds, milliseconds < 10 ? 1 : 0)} ms.`;
  const noMore = query.varied && !query.compare ? " No others really differ." : " There are no others.";
  const remark = {
    OUTCOME_EXHAUSTED: noMore,
    OUTCOME_LIMIT_REACHED: " The search reached its limit, so an unproven route may not be the best.",
  }[summary.outcome];
  return { text: found + (search.optimal.tooLate ? " Others arrive too late." : remark ?? "") };
}

/**
 * @param {import("./api.js").Summary} summary
 * @param {Search} search
 */
function sayWhyNone({ outcome, unreachableNeeds = [], closedNeeds = [] }, search) {
  const { query, optimal, departure } = search;
  if (optimal.tooLate) {
    const earliest = sayMoment(Date.parse(optimal.tooLate.arrivalTime ?? ""), search);
    const cause = sayLongWait(optimal.tooLate, search);
    return `No route ends by ${query.arriveBy}. The earliest is ${earliest}. ${cause}`.trim();
  }
  if (outcome === "OUTCOME_LIMIT_REACHED") return "No route was found in time. Try fewer needs.";
  if (query.needs.length === 0) return "No route: no road leads from the start to the end.";
  if (unreachableNeeds.length > 0) {
    const needs = unreachableNeeds.map((need) => `“${sayNeed(query.needs[need])}”`).join(" or ");
    return `No route: no place for ${needs} can be reached${query.to.where || query.roundTrip ? " on the way" : ""}.`;
  }
  if (closedNeeds.length > 0) return `No route. ${closedNeeds.map((need) => sayClosed(query.needs[need])).join(" ")}`;
  if (departure === undefined) return "No route: no way leads through all of these needs.";
  return "No route: each need can be met, but not all of them in time. Allow more time, or remove one.";
}

/** @param {import("./query.js").Need} need */
function sayClosed(need) {
  const name = `“${need.at.name || sayNeed(need)}”`;
  const span = need.latest ? `, or out of reach by ${need.latest}` : " for the next 24 hours, or closes too soon";
  return `${need.at.where ? name : `Every place for ${name}`} is closed${span}.`;
}

/**
 * Why a route waits long. Empty if it does not.
 * @param {Route} route
 * @param {Search} search
 */
export function sayLongWait({ stops = [] }, search) {
  const sentences = stops.flatMap((stop) => {
    const long = waitsAt(stop, search).filter(({ seconds }) => seconds >= LONG_WAIT_SECONDS);
    return long.map(({ need, seconds, until, isForOpening }) => {
      const [name, time] = [sayName(stop, search.query), sayMoment(until, search)];
      const { text } = search.query.needs[need];
      if (!isForOpening) return `You are ${sayDuration(seconds)} early at ${name}.`;
      return `${name}${text ? ` (${text})` : ""} is ${stop.hoursAssumed ? "probably " : ""}closed until ${time}.`;
    });
  });
  return sentences.join(" ");
}

/**
 * The waits of a minute or more before a stop's visits.
 * @param {import("./api.js").Stop} stop
 * @param {Search} search
 * @returns {Wait[]}
 */
export function waitsAt({ arrivalTime = "", visits = [] }, search) {
  let ready = Date.parse(arrivalTime) + search.stopMinutes * MINUTE;
  const waits = visits.map(({ need = 0, startTime, endTime }) => {
    const until = Date.parse(startTime);
    const isForOpening = search.region.clock?.sayTime(until) !== search.query.needs[need].earliest;
    const wait = { need, seconds: (until - ready) / 1000, until, isForOpening };
    ready = Date.parse(endTime);
    return wait;
  });
  return waits.filter(({ seconds }) => seconds >= 60);
}

/**
 * With its day, unless that is the day of departure.
 * @param {number} moment
 * @param {Search} search
 */
export function sayMoment(moment, { region, departure }) {
  return region.clock?.sayMoment(moment, departure ?? moment) ?? "";
}
