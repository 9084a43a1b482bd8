// Building the page. Strings only ever become text nodes, so no place name can be taken for markup.

/** @typedef {Node | string | false | undefined} Child Empty ones are skipped. */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...Child} children
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flatMap((child) => child || []));
  return element;
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return element;
}

/**
 * Sets a field's value, unless it has it already: setting it resets what is half typed in a date or time.
 * @param {HTMLInputElement | HTMLSelectElement} field
 * @param {string} value
 */
export function fill(field, value) {
  if (field.value !== value) field.value = value;
}

/**
 * Replaces an element's children. Keyboard focus stays with the control of the same id, and failing
 * that goes to `fallback`.
 * @param {HTMLElement} parent
 * @param {Node[]} children
 * @param {HTMLElement} [fallback]
 */
export function refill(parent, children, fallback) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  parent.replaceChildren(...children);
  if (focused) (document.getElementById(focused.id) ?? fallback)?.focus({ preventScroll: true });
}
