// When to leave and arrive, the places to avoid, and the options.

import { fill, find, make, refill } from "./dom.js";
import { ROUTE_COUNTS, isDateAndTime } from "./query.js";
import { spaced } from "./words.js";

/** @typedef {import("./query.js").Query} Query */

export class SettingsPanel {
  #leave = find("leave", HTMLSelectElement);
  #leaveAt = find("leave-at", HTMLInputElement);
  #arriveBy = find("arrive-by", HTMLInputElement);
  #k = find("k", HTMLSelectElement);
  #stopCost = find("stop-cost", HTMLInputElement);
  #unknownHours = find("unknown-hours", HTMLSelectElement);
  #varied = find("varied", HTMLInputElement);
  #compare = find("compare", HTMLInputElement);
  #change;

  /**
   * @param {import("./region.js").Region} region
   * @param {(change: Partial<Query>) => void} change
   */
  constructor({ clock, profile, unitSeconds }, change) {
    this.#change = change;
    find("stopping-name", HTMLElement).textContent = `Minutes ${profile.toStop}, at each stop`;
    find("stopping", HTMLElement).hidden = !unitSeconds;
    find("zone", HTMLElement).textContent = clock?.isForeign ? `Times are those of ${spaced(clock.zone)}.` : "";
    this.#k.append(...ROUTE_COUNTS.map((count) => make("option", { value: `${count}` }, `${count}`)));

    this.#leave.onchange = () => {
      change({ leave: this.#leave.value === "later" ? clock?.read(Date.now()) : this.#leave.value });
    };
    this.#leaveAt.onchange = () => isDateAndTime(this.#leaveAt.value) && change({ leave: this.#leaveAt.value });
    this.#arriveBy.onchange = () => change({ arriveBy: this.#arriveBy.value });
    this.#k.onchange = () => change({ k: Number(this.#k.value) });
    this.#stopCost.onchange = () => change({ stopMinutes: this.#stopCost.valueAsNumber });
    this.#unknownHours.onchange = () => change({ unknownHours: this.#unknownHours.value });
    this.#varied.onchange = () => change({ varied: this.#varied.checked });
    this.#compare.onchange = () => change({ compare: this.#compare.checked });
  }

  /** @param {import("./search.js").Search} search */
  show({ query, region, departure, stopMinutes }) {
    const isLater = isDateAndTime(query.leave);
    find("times", HTMLElement).hidden = !region.clock || query.compare;
    for (const id of ["deadline", "guessing", "zone"]) find(id, HTMLElement).hidden = departure === undefined;
    this.#leaveAt.hidden = !isLater;
    fill(this.#leave, isLater ? "later" : query.leave);
    fill(this.#leaveAt, isLater ? query.leave : "");
    fill(this.#arriveBy, query.arriveBy);
    fill(this.#k, `${query.k}`);
    fill(this.#stopCost, `${stopMinutes}`);
    fill(this.#unknownHours, query.unknownHours);
    this.#stopCost.disabled = this.#varied.disabled = query.compare;
    this.#varied.checked = query.varied && !query.compare;
    this.#compare.checked = query.compare;

    const chips = query.avoided.map(({ id, name }) => {
      const onclick = () => this.#change({ avoided: query.avoided.filter((other) => other.id !== id) });
      return make("button", { className: "chip removable", onclick }, `not ${name}`);
    });
    refill(find("avoided", HTMLElement), chips, find("need", HTMLElement));
  }
}
