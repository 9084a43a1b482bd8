// Answering a query: its needs are matched, then routes stream in.

import { findRoutes, matchKeywords } from "./api.js";
import { keptKeywords, parseLocation } from "./query.js";

/**
 * @typedef {import("./api.js").Matches} Matches
 * @typedef {import("./api.js").Route} Route
 * @typedef {import("./query.js").Query} Query
 *
 * @typedef {object} Answer What one algorithm has sent so far.
 * @property {Route[]} routes
 * @property {import("./api.js").Summary} [summary]
 * @property {unknown} [error]
 */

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
   * @param {Search} [previous]
   */
  constructor(query, previous) {
    if (previous) previous.#abort.abort();
    this.query = query;
    /** @type {(Matches | undefined)[]} By need. */
    this.matches = query.needs.map(({ text }) => {
      return previous?.matches[previous.query.needs.findIndex((need) => need.text === text)];
    });
  }

  /** Whether enough has been said to look for routes. */
  get isComplete() {
    const { from, to, roundTrip, needs } = this.query;
    return Boolean(from && (needs.length > 0 || (to && !roundTrip)));
  }

  /** The first need that stands for no keyword. */
  get unmatched() {
    return this.query.needs.find((_, need) => this.matches[need] && !this.matches[need]?.accepted);
  }

  /** KOR-SP sends its routes in the order found, so its answer is the cheapest of them. */
  get rival() {
    return [...this.korSp.routes].sort((a, b) => (a.cost ?? 0) - (b.cost ?? 0)).at(0);
  }

  /** @param {(part: "needs" | "routes") => void} changed Not called once the search is ended. */
  async run(changed) {
    const { signal } = this.#abort;
    /** @param {"needs" | "routes"} part */
    const report = (part) => signal.aborted || changed(part);
    try {
      const known = this.query.needs.map(({ text }, need) => this.matches[need] ?? matchKeywords(text, signal));
      if (this.matches.includes(undefined)) {
        this.matches = await Promise.all(known);
        report("needs");
      }
    } catch (error) {
      this.optimal.error = error;
    }
    if (this.optimal.error || this.unmatched || !this.isComplete) {
      report("routes");
      return;
    }
    await Promise.all([
      this.#stream("ALGORITHM_OPTIMAL", this.optimal, () => report("routes")),
      this.query.compare && this.#stream("ALGORITHM_KOR_SP", this.korSp, () => report("routes")),
    ]);
  }

  /**
   * @param {string} algorithm
   * @param {Answer} answer
   * @param {() => void} changed
   */
  async #stream(algorithm, answer, changed) {
    const { from, to, roundTrip, needs, k } = this.query;
    const end = roundTrip ? from : to;
    const request = {
      origin: parseLocation(from),
      destination: end ? parseLocation(end) : undefined,
      // Sending the keywords makes sure that the routes are for just what the page shows.
      needs: needs.map((need, number) => ({ keywords: keptKeywords(need, this.matches[number] ?? {}) })),
      precedences: needs.flatMap((need, before) => need.before.map((after) => ({ before, after }))),
      k,
      algorithm,
      includeGeometry: true,
    };
    try {
      for await (const { route, summary } of findRoutes(request, this.#abort.signal)) {
        if (route) answer.routes.push(route);
        answer.summary = summary;
        changed();
      }
    } catch (error) {
      answer.error = error;
      changed();
    }
  }
}
