// Turns mouse, touch and keys on the map into moves and picks.

/**
 * @typedef {import("./geo.js").Spot} Spot
 * @typedef {object} Handlers
 * @property {(from: Spot, to: Spot, zoom: number) => void} move What is under one pixel goes to another.
 * @property {(pixel: Spot) => void} pick
 * @property {(pin: string, by: Spot, dropped: boolean) => void} drag Moves an element with `data-pin`.
 * @property {(stop: number) => void} open A click on an element with `data-stop`.
 */

/** A press that strays less than this is a click. */
const CLICK_PIXELS = 5;
const KEY_PIXELS = 80;
const FINE_KEY_PIXELS = 10;

/** @type {Record<string, [number, number, number] | undefined>} Steps right and down, and the zoom. */
const KEYS = {
  ArrowLeft: [1, 0, 1],
  ArrowRight: [-1, 0, 1],
  ArrowUp: [0, 1, 1],
  ArrowDown: [0, -1, 1],
  "+": [0, 0, 2],
  "=": [0, 0, 2],
  "-": [0, 0, 0.5],
};

/**
 * @param {HTMLElement} map
 * @param {Handlers} handlers
 */
export function listenForGestures(map, handlers) {
  listenForPointers(map, handlers);
  map.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      // A pinch on a touchpad comes as a slow wheel with the control key.
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30) * (event.ctrlKey ? 4 : 1);
      handlers.move(pixelOf(event, map), pixelOf(event, map), 2 ** (-pixels / 250));
    },
    { passive: false },
  );
  map.addEventListener("keydown", (event) => {
    const middle = { x: map.clientWidth / 2, y: map.clientHeight / 2 };
    const move = KEYS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(move || event.key === "Enter")) return;
    event.preventDefault();
    const step = event.shiftKey ? FINE_KEY_PIXELS : KEY_PIXELS;
    if (move) handlers.move(middle, { x: middle.x + move[0] * step, y: middle.y + move[1] * step }, move[2]);
    else handlers.pick(middle);
  });
}

/**
 * @param {HTMLElement} map
 * @param {Handlers} handlers
 */
function listenForPointers(map, handlers) {
  /** @type {Map<number, Spot>} */
  const pointers = new Map();
  /** @type {string | undefined} */
  let pin;
  /** @type {string | undefined} */
  let stop;
  let isClick = false;

  map.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    map.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event, map));
    isClick = pointers.size === 1;
    const marker = event.target instanceof HTMLElement ? event.target.closest(".marker") : null;
    if (isClick) [pin, stop] = marker instanceof HTMLElement ? [marker.dataset.pin, marker.dataset.stop] : [];
  });
  map.addEventListener("pointermove", (event) => {
    const [last, pixel] = [pointers.get(event.pointerId), pixelOf(event, map)];
    if (!last || (isClick && distance(last, pixel) < CLICK_PIXELS)) return;
    isClick = false;
    map.classList.add("dragging");
    pointers.set(event.pointerId, pixel);
    const other = [...pointers.values()].find((spot) => spot !== pixel);
    if (pin) handlers.drag(pin, { x: pixel.x - last.x, y: pixel.y - last.y }, false);
    else if (!other) handlers.move(last, pixel, 1);
    else handlers.move(midway(last, other), midway(pixel, other), distance(pixel, other) / distance(last, other));
  });
  /** @param {PointerEvent} event */
  const release = (event) => {
    if (!pointers.delete(event.pointerId) || pointers.size > 0) return;
    map.classList.remove("dragging");
    if (pin && !isClick) handlers.drag(pin, { x: 0, y: 0 }, true);
    if (pin || !isClick || event.type !== "pointerup") return;
    if (stop) handlers.open(Number(stop));
    else handlers.pick(pixelOf(event, map));
  };
  map.addEventListener("pointerup", release);
  map.addEventListener("pointercancel", release);
}

/**
 * @param {MouseEvent} event
 * @param {HTMLElement} map
 */
function pixelOf(event, map) {
  const { left, top } = map.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

/** @type {(a: Spot, b: Spot) => number} Never 0, so that it can be divided by. */
const distance = (a, b) => Math.max(Math.hypot(a.x - b.x, a.y - b.y), 1);

/** @type {(a: Spot, b: Spot) => Spot} */
const midway = (a, b) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
