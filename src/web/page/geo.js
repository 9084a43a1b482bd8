// Web Mercator, with the world as a square of side 1.

/**
 * @typedef {import("./api.js").Point} Point
 * @typedef {{x: number, y: number}} Spot On the square, or on the screen in CSS pixels.
 * @typedef {{left: number, top: number, right: number, bottom: number}} Box
 */

const EQUATOR_METERS = 40_075_017;
const MAX_LATITUDE = 89;
const RADIANS = Math.PI / 180;

/** The x that the map is centred on. Others are taken the short way from it, across the antimeridian too. */
let meridian = 0.5;

/** @param {Point} point */
export function centreWorldOn({ lon = 0 }) {
  meridian = lon / 360 + 0.5;
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/**
 * @param {Point} point
 * @returns {Spot}
 */
export function project({ lat = 0, lon = 0 }) {
  const x = lon / 360 + 0.5;
  const north = Math.atanh(Math.sin(clamp(lat, -MAX_LATITUDE, MAX_LATITUDE) * RADIANS));
  return { x: x - Math.round(x - meridian), y: 0.5 - north / (2 * Math.PI) };
}

/** @param {Spot} spot */
export function unproject({ x, y }) {
  return { lat: Math.asin(Math.tanh((0.5 - y) * 2 * Math.PI)) / RADIANS, lon: (x - Math.floor(x) - 0.5) * 360 };
}

/**
 * How long the square's side is at a spot.
 * @param {Spot} spot
 */
export function worldMeters(spot) {
  return EQUATOR_METERS * Math.cos(unproject(spot).lat * RADIANS);
}

/**
 * @param {string} polyline Encoded with six decimals.
 * @returns {Spot[]}
 */
export function decodePolyline(polyline) {
  let position = 0;
  const nextStep = () => {
    let [value, group] = [0, 32];
    for (let shift = 0; group >= 32; shift += 5) {
      group = polyline.charCodeAt(position++) - 63;
      value |= (group & 31) << shift;
    }
    return value & 1 ? ~(value >> 1) : value >> 1;
  };
  const spots = [];
  for (let lat = 0, lon = 0; position < polyline.length; ) {
    lat += nextStep();
    lon += nextStep();
    spots.push(project({ lat: lat / 1e6, lon: lon / 1e6 }));
  }
  return spots;
}

/**
 * @param {Spot[]} spots
 * @returns {Box}
 */
export function boxAround(spots) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of spots) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y)];
  }
  return box;
}

/**
 * The area that two boxes share.
 * @param {Box} a
 * @param {Box} b
 */
export function overlap(a, b) {
  const width = Math.min(a.right, b.right) - Math.max(a.left, b.left);
  return Math.max(width, 0) * Math.max(Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top), 0);
}
