// The pins and labels on the map.

import { find, make } from "./dom.js";
import { overlap } from "./geo.js";

/**
 * @typedef {import("./geo.js").Spot} Spot
 * @typedef {import("./geo.js").Box} Box
 * @typedef {object} Marker
 * @property {"from" | "to" | "stop" | "rival"} kind
 * @property {Spot} spot
 * @property {string} text On the pin.
 * @property {string} [name]
 * @property {string} [detail]
 * @property {number} [stop] Its position in the route.
 * @property {boolean} [isOpen]
 */

const PIN_RADIUS = 14;
const ZOOM_BUTTONS = { width: 50, height: 124 };

export class Markers {
  /** @type {{marker: Marker, element: HTMLElement, label?: HTMLElement, width: number, height: number}[]} */
  #shown = [];

  /** @param {Marker[]} markers */
  show(markers) {
    const built = markers.map((marker) => {
      const { kind, text, name, detail, stop, isOpen } = marker;
      const pin = make("span", { className: "pin" }, text);
      const lines = [make("span", {}, name), make("small", {}, detail)];
      const label = name ? make("div", { className: "label" }, ...lines) : undefined;
      const element = make("div", { className: `marker ${kind}${isOpen ? " open" : ""}` }, label, pin);
      Object.assign(element.dataset, stop === undefined ? { pin: kind } : { stop });
      return { marker, label, element };
    });
    find("markers", HTMLElement).replaceChildren(...built.map(({ element }) => element));
    this.#shown = built.map((parts) => {
      return { ...parts, width: parts.label?.offsetWidth ?? 0, height: parts.label?.offsetHeight ?? 0 };
    });
  }

  /** @param {string} kind */
  ofKind(kind) {
    return this.#shown.find(({ marker }) => marker.kind === kind)?.marker;
  }

  /**
   * Moves each pin to its place, and its label to the side where it hides least.
   * @param {import("./camera.js").Camera} camera
   * @param {Spot[]} route Pixels that labels had better not cover.
   */
  place(camera, route) {
    const screen = { left: 0, top: 0, right: camera.width, bottom: camera.height };
    /** @type {Box[]} */
    const taken = [];
    const pixels = this.#shown.map(({ marker, element }) => {
      let { x, y } = camera.toScreen(marker.spot);
      if (marker.kind === "from" || marker.kind === "to") {
        taken.push({ left: x - 26, top: y - 36, right: x + 26, bottom: y });
      } else {
        // Stops next door to each other stand side by side.
        while (taken.some((box) => overlap(box, square(x, y, PIN_RADIUS / 2)) > 0)) x += 4;
        taken.push(square(x, y, PIN_RADIUS));
      }
      element.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px)`;
      return { x, y };
    });
    taken.push({ ...screen, left: camera.width - ZOOM_BUTTONS.width, bottom: ZOOM_BUTTONS.height });
    this.#shown.forEach(({ label, width, height }, position) => {
      if (!label) return;
      const { x, y } = pixels[position];
      const choices = corners(width, height).map(([dx, dy]) => {
        const box = { left: x + dx, top: y + dy, right: x + dx + width, bottom: y + dy + height };
        const hidden = taken.reduce((sum, other) => sum + overlap(box, other), width * height - overlap(box, screen));
        const crossed = route.filter((pixel) => overlap(box, square(pixel.x, pixel.y, 3)) > 0).length;
        return { dx, dy, box, harm: Math.round(hidden) + crossed / 2 };
      });
      const { dx, dy, box } = choices.reduce((best, choice) => (choice.harm < best.harm ? choice : best));
      label.style.transform = `translate(${Math.round(dx)}px, ${Math.round(dy)}px)`;
      taken.push(box);
    });
  }
}

/** @type {(x: number, y: number, radius: number) => Box} */
const square = (x, y, radius) => ({ left: x - radius, top: y - radius, right: x + radius, bottom: y + radius });

/**
 * Where a label's top left corner may go, from its pin's centre, best first.
 * @param {number} width
 * @param {number} height
 */
function corners(width, height) {
  const gap = PIN_RADIUS + 2;
  const beside = [-height / 2, -height, 0].flatMap((dy) => [gap, -gap - width].map((dx) => [dx, dy]));
  const around = [-width / 2, -gap, gap - width].flatMap((dx) => [-gap - height, gap].map((dy) => [dx, dy]));
  return [...beside, ...around];
}
