// What the index says of itself, and the settings that follow from it.

import { Clock } from "./clock.js";

/** @type {Map<string, number>} */
const SECONDS_IN = new Map([
  ["milliseconds", 0.001],
  ["tenths of a second", 0.1],
  ["seconds", 1],
  ["minutes", 60],
  ["hours", 3600],
]);

/** How each profile travels, and the minutes that it takes to stop and to get going again. */
const PROFILES = new Map([
  ["car", { means: "by car", toStop: "to park", stopMinutes: 3 }],
  ["bicycle", { means: "by bicycle", toStop: "to lock up", stopMinutes: 1 }],
  ["foot", { means: "on foot", toStop: "to go in", stopMinutes: 0.5 }],
]);

export class Region {
  /** @param {import("./api.js").Index} index */
  constructor({ costUnit = "", timeZone, profile = "", attribution = "" }) {
    this.attribution = attribution;
    this.unit = costUnit;
    /** Unset if costs are not times. */
    this.unitSeconds = SECONDS_IN.get(costUnit);
    /** Unset if routes cannot be planned in time. */
    this.clock = timeZone && this.unitSeconds ? clockOf(timeZone) : undefined;
    const other = { means: profile && `by ${profile}`, toStop: "to go in", stopMinutes: 0 };
    this.profile = PROFILES.get(profile) ?? other;
  }
}

/**
 * A browser may not know a zone that is newer than it is. The page then says that its times are in UTC.
 * @param {string} zone
 */
function clockOf(zone) {
  try {
    return new Clock(zone);
  } catch {
    return new Clock("UTC");
  }
}
