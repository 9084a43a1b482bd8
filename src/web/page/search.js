// Answering a query: its needs are matched, then routes stream in.

import { findBestRoute, findRoutes, matchKeywords } from "./api.js";
import { MINUTE } from "./clock.js";
import { MOST_NEEDS, keptKeywords, keyOf, parseLocation, replaceNeed } from "./query.js";

/**
 * @typedef {import("./api.js").Matches} Matches
 * @typedef {import("./api.js").Route} Route
 * @typedef {import("./query.js").Query} Query
 *
 * @typedef {object} Answer What one algorithm has sent so far.
 * @property {Route[]} routes
 * @property {Route} [tooLate] The best of those that end after the time to arrive by.
 * @property {import("./api.js").Summary} [summary]
 * @property {unknown} [error]
 */

/** How long a visit takes until the user says otherwise, by its first keyword. */
const USUAL_MINUTES = new Map([
  ["post box", 1],
  ["atm", 2],
  ["cafe", 10],
  ["fast food", 10],
  ["supermarket", 15],
  ["hairdresser", 30],
  ["restaurant", 60],
]);
const OTHER_MINUTES = 5;
/** At least half of a route's places are in no earlier route. */
const VARIETY = 0.5;

/** One query, from when it is asked until the next is. */
export class Search {
  /** @type {Answer} */
  optimal = { routes: [] };
  /** @type {Answer} */
  korSp = { routes: [] };
  #abort = new AbortController();

  /**
   * Ends the previous search, which stops it on the server too, and keeps what it had matched.
   * @param {Query} query
   * @param {import("./region.js").Region} region
   * @param {Search} [previous]
   */
  constructor(query, region, previous) {
    if (previous) previous.#abort.abort();
    this.query = query;
    this.region = region;
    /** @type {(Matches | undefined)[]} By need. */
    this.matches = query.needs.map(({ text }) => {
      return previous?.matches[previous.query.needs.findIndex((need) => need.text === text)];
    });
    // KOR-SP knows only travel, so a comparison with it leaves the rest out.
    this.stopMinutes = query.compare ? 0 : query.stopMinutes ?? region.profile.stopMinutes;
    const clock = query.compare || query.leave === "any" ? undefined : region.clock;
    /** Unset if the route is not planned in time. */
    this.departure = clock?.momentOf(query.leave === "now" ? clock.read(Date.now()) : query.leave);
    this.deadline = query.arriveBy && this.departure ? clock?.next(query.arriveBy, this.departure) : undefined;
  }

  /** Whether enough has been said to look for routes. */
  get isComplete() {
    const { from, to, roundTrip, needs } = this.query;
    return Boolean(from.where && (needs.length > 0 || (to.where && !roundTrip)));
  }

  /** The position of the first need that stands for no keyword, or -1. */
  get unmatched() {
    return this.matches.findIndex((matches, need) => matches && !matches.accepted && !this.query.needs[need].at.where);
  }

  /** The needs once a sentence with several errands is taken apart. Unset if there is none, or no room. */
  get needsApart() {
    const sentence = this.matches.findIndex((matches) => matches?.parts);
    const needs = sentence < 0 ? [] : replaceNeed(this.query.needs, sentence, this.matches[sentence]?.parts ?? []);
    return needs.length > this.query.needs.length && needs.length <= MOST_NEEDS ? needs : undefined;
  }

  /** KOR-SP sends its routes in the order found, so its answer is the cheapest of them. */
  get rival() {
    return [...this.korSp.routes].sort((a, b) => (a.cost ?? 0) - (b.cost ?? 0)).at(0);
  }

  /** @param {number} number */
  minutesAt(number) {
    const need = this.query.needs[number];
    return need.minutes ?? USUAL_MINUTES.get(keptKeywords(need, this.matches[number] ?? {})[0]) ?? OTHER_MINUTES;
  }

  /** @param {(part: "needs" | "routes") => void} changed Not called once the search is ended. */
  async run(changed) {
    const { signal } = this.#abort;
    /** @param {"needs" | "routes"} part */
    const report = (part) => signal.aborted || changed(part);
    try {
      if (this.matches.includes(undefined)) {
        const match = (/** @type {string} */ text) => (text ? matchKeywords(text, signal) : {});
        this.matches = await Promise.all(this.query.needs.map(({ text }, need) => this.matches[need] ?? match(text)));
        report("needs");
      }
    } catch (error) {
      this.optimal.error = error;
    }
    if (this.optimal.error || signal.aborted || !this.isComplete) {
      report("routes");
      return;
    }
    await Promise.all([
      this.#stream("ALGORITHM_OPTIMAL", this.optimal, () => report("routes")),
      this.query.compare && this.#stream("ALGORITHM_KOR_SP", this.korSp, () => report("routes")),
    ]);
  }

  /**
   * The last whole minute at which one can leave and still be done by a moment, as one can at `departure`.
   * Leaving later never means arriving sooner, so it is found by bisection.
   * @param {number} moment
   */
  async latestDeparture(moment) {
    let [inTime, tooLate] = [this.departure ?? moment, moment + MINUTE];
    while (tooLate - inTime >= 2 * MINUTE) {
      const middle = inTime + Math.floor((tooLate - inTime) / MINUTE / 2) * MINUTE;
      const route = await findBestRoute({ ...this.#request(), departureTime: new Date(middle) }, this.#abort.signal);
      if (route && Date.parse(route.arrivalTime ?? "") <= moment) inTime = middle;
      else tooLate = middle;
    }
    return inTime;
  }

  /**
   * @param {string} algorithm
   * @param {Answer} answer
   * @param {() => void} changed
   */
  async #stream(algorithm, answer, changed) {
    try {
      for await (const { route, summary } of findRoutes({ ...this.#request(), algorithm }, this.#abort.signal)) {
        // The server is not told of the deadline, so that the page can say by how much it is missed.
        if (route && Date.parse(route.arrivalTime ?? "") > (this.deadline ?? Infinity)) answer.tooLate ??= route;
        else if (route) answer.routes.push(route);
        answer.summary = summary;
        changed();
      }
    } catch (error) {
      answer.error = error;
      changed();
    }
  }

  #request() {
    const { from, to, roundTrip, needs, avoided, k, unknownHours, varied, compare } = this.query;
    const [end, { unitSeconds }] = [roundTrip ? from : to, this.region];
    const times = this.departure !== undefined && {
      departureTime: dateOf(this.departure),
      unknownHours: `UNKNOWN_HOURS_${unknownHours.toUpperCase()}`,
    };
    return {
      origin: parseLocation(from.where),
      destination: end.where ? parseLocation(end.where) : undefined,
      needs: needs.map((_, number) => this.#need(number)),
      precedences: needs.flatMap((need, before) => need.before.map((after) => ({ before, after }))),
      avoidPlaces: avoided.map(({ id }) => id),
      stopCost: unitSeconds ? (60 * this.stopMinutes) / unitSeconds : 0,
      minDifference: varied && !compare ? VARIETY : 0,
      k,
      includeGeometry: true,
      ...times,
    };
  }

  /**
   * Sending keywords and conditions, not text, makes sure that the routes are for just what the page shows.
   * A text that has no keywords is sent as it is, for the server to say what is wrong with it.
   * @param {number} number
   */
  #need(number) {
    const [need, matches] = [this.query.needs[number], this.matches[number] ?? {}];
    const conditions = matches.conditions?.filter((condition) => !need.waived.includes(keyOf(condition)));
    const kind = matches.accepted ? { keywords: keptKeywords(need, matches), conditions } : { text: need.text };
    const window = this.departure === undefined ? undefined : this.region.clock?.window(need, this.departure);
    const times = window && {
      duration: `${Math.round(60 * this.minutesAt(number))}s`,
      earliestStart: dateOf(window.opens),
      latestStart: dateOf(window.ends),
    };
    return { ...(need.at.where ? { at: [parseLocation(need.at.where)] } : kind), ...times };
  }
}

/** @param {number} [moment] */
function dateOf(moment) {
  return moment === undefined ? undefined : new Date(moment);
}
