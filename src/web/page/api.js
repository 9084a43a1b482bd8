// Calls to the server. The JSON mapping leaves out zeros, empty strings and empty lists.

/**
 * @typedef {{lat?: number, lon?: number}} Point
 * @typedef {{point: Point} | {vertex: string} | {place: string}} Location
 * @typedef {{keyword: string, similarity?: number, placeCount?: number}} KeywordMatch
 * @typedef {{attribute: string, values?: string[], negate?: boolean}} Condition
 * @typedef {{accepted?: KeywordMatch[], rejected?: KeywordMatch[], conditions?: Condition[], parts?: string[]}} Matches
 * @typedef {{id: string, name?: string, keywords?: string[], point?: Point, attributes?: Record<string, string>}} Place
 * @typedef {{name: string, kind: string, vicinity?: string, point?: Point, place?: Place}} NameMatch
 * @typedef {{need?: number, startTime: string, endTime: string}} Visit
 * @typedef {{arrivalTime?: string, visits?: Visit[], hoursAssumed?: boolean, closingTime?: string}} StopTimes
 * @typedef {{place: Place, needs: number[]} & StopTimes} Stop
 * @typedef {{cost?: number, lengthMeters?: number, polyline?: string}} Leg
 * @typedef {{arrivalTime?: string, wait?: string}} RouteTimes
 * @typedef {{rank: number, cost?: number, stops?: Stop[], legs: Leg[], proven?: boolean} & RouteTimes} Route
 * @typedef {{totalTime?: string}} Stats
 * @typedef {{outcome: string, unreachableNeeds?: number[], closedNeeds?: number[], stats?: Stats}} Summary
 * @typedef {{route?: Route, summary?: Summary, error?: Fault}} RouteEvent
 * @typedef {{status: string, message: string, details?: {fieldViolations: {field: string}[]}[]}} Fault
 * @typedef {{placeCount?: string, costUnit?: string, attribution?: string, timeZone?: string, profile?: string}} Index
 * @typedef {{corners: Point[] | null}} Overview
 * @typedef {{kind: string, name: string, lines: string[]}} Feature
 * @typedef {{lines: string[][], places: {name: string, point: Point}[], features: Feature[] | null}} View
 */

/** The server's own account of why a call failed. */
export class Refusal extends Error {
  /** @param {Fault} fault */
  constructor(fault) {
    super(fault.message);
    this.status = fault.status;
    this.field = fault.details?.[0]?.fieldViolations[0]?.field ?? "";
  }
}

/**
 * Paths are relative, so that the page also works behind a proxy that adds a prefix.
 * @param {string} path
 * @param {{body?: object, signal?: AbortSignal}} options
 */
async function call(path, { body, signal } = {}) {
  const post = body && { method: "POST", body: JSON.stringify(body), headers: { "content-type": "application/json" } };
  const response = await fetch(path, { ...post, signal });
  if (!response.ok) throw new Refusal((await response.json()).error);
  return response;
}

/** @returns {Promise<Index>} */
export async function describeIndex() {
  return (await call("v1/index")).json();
}

/** @returns {Promise<Overview>} */
export async function fetchOverview() {
  return (await call("explorer/overview")).json();
}

/** @returns {Promise<string[]>} The commonest first. */
export async function listKeywords() {
  /** @type {{keywords?: KeywordMatch[]}} */
  const { keywords = [] } = await (await call("v1/keywords")).json();
  return keywords.map(({ keyword }) => keyword);
}

/**
 * @param {{text: string, k: number, near?: Point}} request
 * @param {AbortSignal} signal
 * @returns {Promise<NameMatch[]>}
 */
export async function searchNames(request, signal) {
  return (await (await call("v1/names", { body: request, signal })).json()).matches ?? [];
}

/**
 * @param {Record<"south" | "west" | "north" | "east" | "pixel", number>} sides In degrees, and a pixel in metres.
 * @param {AbortSignal} signal
 * @returns {Promise<View>}
 */
export async function fetchView(sides, signal) {
  const search = new URLSearchParams(Object.entries(sides).map(([side, degrees]) => [side, degrees.toFixed(6)]));
  return (await call(`explorer/view?${search}`, { signal })).json();
}

/**
 * @param {string} text
 * @param {AbortSignal} signal
 * @returns {Promise<Matches>}
 */
export async function matchKeywords(text, signal) {
  return (await call("v1/matches", { body: { text }, signal })).json();
}

/**
 * @param {object} request
 * @param {AbortSignal} signal
 * @returns {Promise<Route | undefined>}
 */
export async function findBestRoute(request, signal) {
  const body = { ...request, k: 1, includeGeometry: false };
  return (await (await call("v1/routes?stream=false", { body, signal })).json()).routes?.[0];
}

/**
 * Yields each event as it arrives, and throws unless the stream ends with its summary.
 * @param {object} request
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<RouteEvent>}
 */
export async function* findRoutes(request, signal) {
  const response = await call("v1/routes", { body: request, signal });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      const event = /** @type {RouteEvent} */ (JSON.parse(line));
      if (event.error) throw new Refusal(event.error);
      yield event;
      if (event.summary) return;
    }
  }
  throw new Error("the stream was cut off");
}
