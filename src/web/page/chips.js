// The chips of a need: what it was understood as, and what it comes before.

import { make } from "./dom.js";
import { NOWHERE, keptKeywords, keyOf, needsFrom } from "./query.js";
import { sayCondition, sayCount, sayNeed, spaced } from "./words.js";

/**
 * @typedef {import("./query.js").Need} Need
 * @typedef {(change: Partial<Need>) => void} Edit
 */

const SUGGESTIONS = 4;

/**
 * A click removes a keyword or brings it back. The last one stays.
 * @param {Need} need
 * @param {number} number
 * @param {import("./api.js").Matches} matches
 * @param {Edit} edit
 */
export function keywordChips(need, number, matches, edit) {
  const kept = keptKeywords(need, matches);
  return (matches.accepted ?? []).map(({ keyword, placeCount = 0, similarity = 0 }, position) => {
    const isKept = kept.includes(keyword);
    const without = isKept ? [...need.without, keyword] : need.without.filter((other) => other !== keyword);
    const properties = {
      id: `keyword-${number}-${position}`,
      className: `chip ${isKept ? "removable" : "removed"}`,
      title: `${sayCount(placeCount, "place")}, ${Math.round(100 * similarity)}% similar`,
      ariaPressed: `${isKept}`,
      disabled: isKept && kept.length === 1,
      onclick: () => edit({ without }),
    };
    return make("button", properties, spaced(keyword));
  });
}

/**
 * What the text asks of a place besides its kind. A click removes it or brings it back.
 * @param {Need} need
 * @param {number} number
 * @param {import("./api.js").Matches} matches
 * @param {Edit} edit
 */
export function conditionChips(need, number, { conditions = [] }, edit) {
  return conditions.map((condition, position) => {
    const key = keyOf(condition);
    const isKept = !need.waived.includes(key);
    const waived = isKept ? [...need.waived, key] : need.waived.filter((other) => other !== key);
    const properties = {
      id: `condition-${number}-${position}`,
      className: `chip condition ${isKept ? "removable" : "removed"}`,
      ariaPressed: `${isKept}`,
      onclick: () => edit({ waived }),
    };
    return make("button", properties, sayCondition(condition));
  });
}

/**
 * @param {Need} need
 * @param {Edit} edit
 */
export function keptChip({ at }, edit) {
  const onclick = () => edit({ at: NOWHERE });
  return make("button", { className: "chip condition removable", onclick }, `at ${at.name || at.where}`);
}

/**
 * @param {import("./api.js").Matches} matches
 * @param {Edit} edit
 */
export function suggestionChips({ rejected = [] }, edit) {
  const chips = rejected.slice(0, SUGGESTIONS).map(({ keyword }) => {
    return make("button", { className: "chip", onclick: () => edit({ text: spaced(keyword) }) }, spaced(keyword));
  });
  return [make("small", { className: "problem" }, chips.length > 0 ? "No match. Try:" : "No match"), ...chips];
}

/**
 * @param {Need[]} needs
 * @param {number} number
 * @param {Edit} edit
 */
export function orderChips(needs, number, edit) {
  const { before } = needs[number];
  return before.map((later) => {
    const onclick = () => edit({ before: before.filter((other) => other !== later) });
    return make("button", { className: "chip order removable", onclick }, `before ${sayNeed(needs[later])}`);
  });
}

/**
 * Offers the needs that this one can be put before without closing a circle.
 * @param {Need[]} needs
 * @param {number} number
 * @param {Edit} edit
 */
export function orderMenu(needs, number, edit) {
  const { before } = needs[number];
  const open = [...needs.keys()].filter((later) => !before.includes(later) && !needsFrom(needs, later).has(number));
  const options = open.map((later) => make("option", { value: `${later}` }, sayNeed(needs[later])));
  const properties = { id: `order-${number}`, ariaLabel: `${sayNeed(needs[number])} comes before` };
  const menu = make("select", properties, make("option", { value: "" }, "Before…"), ...options);
  menu.onchange = () => edit({ before: [...before, Number(menu.value)] });
  return open.length > 0 && menu;
}
