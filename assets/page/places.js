// The world's towns, and by them a shape's place and size in words.

import { dotted, fixed } from "./format.js";

/** @typedef {[number, number]} Point latitude and longitude */
/** @typedef {{name: string, region: string, country: string, at: Point, thousands: number}} Town */

const KM_PER_DEGREE = 111.195;
const RADIANS = Math.PI / 180;
/** A town further off than this says little of a place. */
const NEAR_KM = 500;
const COMPASS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

/**
 * @param {Record<string, Record<string, [string, number, number, number][]>>} countries as in towns.json
 * @returns {Town[]} the largest first
 */
export const townsOf = (countries) => Object.entries(countries)
  .flatMap(([country, regions]) => Object.entries(regions).flatMap(([region, towns]) =>
    towns.map(([name, lat, lon, thousands]) => ({ name, region, country, at: /** @type {Point} */ ([lat, lon]), thousands }))))
  .sort((a, b) => b.thousands - a.thousands);

/**
 * The longitude that is the same meridian as lon, and nearest to near.
 * @param {number} lon
 * @param {number} near
 */
export const nearest = (lon, near) => lon + 360 * Math.round((near - lon) / 360);

/**
 * Kilometres to the north and to the east, on a globe that is flat between the two points.
 * @param {Point} from
 * @param {Point} to
 * @returns {[number, number]}
 */
const offset = (from, to) => [KM_PER_DEGREE * (to[0] - from[0]), KM_PER_DEGREE * (nearest(to[1], from[1]) - from[1]) * Math.cos(RADIANS * (from[0] + to[0]) / 2)];

/** @param {number} km */
const length = (km) => (km < 1 ? `${Number((1000 * km).toPrecision(2))} m` : `${Number(km.toPrecision(2)).toLocaleString("en")} km`);

/** @param {Point} point */
function coordinates([lat, turned]) {
  const lon = nearest(turned, 0);
  return `${fixed(Math.abs(lat), 2)}° ${lat < 0 ? "S" : "N"}, ${fixed(Math.abs(lon), 2)}° ${lon < 0 ? "W" : "E"}`;
}

/**
 * Where a point lies from the nearest town. The region and country are the town's: the point may be over a border.
 * @param {Point} point
 * @param {Town[]} towns
 */
function whereabouts(point, towns, lead = "centred ") {
  let [town, km] = [towns.at(0), Infinity];
  for (const other of towns) {
    const distance = Math.hypot(...offset(other.at, point));
    if (distance < km) [town, km] = [other, distance];
  }
  if (!town || km > NEAR_KM) return undefined;
  const [north, east] = offset(town.at, point);
  const way = km < 3 ? "at" : `${length(Math.round(km))} ${COMPASS.at(Math.round(Math.atan2(east, north) / (Math.PI / 4)))} of`;
  return `${lead}${way} ${town.name} (${[town.region !== town.name && town.region, town.country].filter(Boolean).join(", ")})`;
}

/**
 * @param {{lat: number, lon: number, radius_m: number}} circle
 * @param {Town[]} towns
 */
export const circleInWords = ({ lat, lon, radius_m: radius }, towns) =>
  dotted(`Circle, ${length(radius / 500)} across`, whereabouts([lat, lon], towns), coordinates([lat, lon]));

/**
 * @param {Point[]} ring continuous across the 180th meridian
 * @param {Town[]} towns
 */
export function polygonInWords(ring, towns) {
  const [least, most] = [Math.min, Math.max].map((pick) => /** @type {Point} */ ([0, 1].map((axis) => pick(...ring.map((point) => point[axis])))));
  /** @type {Point} */
  const middle = [(least[0] + most[0]) / 2, (least[1] + most[1]) / 2];
  const [high, wide] = [KM_PER_DEGREE * (most[0] - least[0]), KM_PER_DEGREE * (most[1] - least[1]) * Math.cos(RADIANS * middle[0])];
  return dotted(`Polygon, ${length(wide)} west to east and ${length(high)} north to south`, whereabouts(middle, towns), coordinates(middle));
}

/**
 * @param {Point} point
 * @param {Town[]} towns
 */
export const pointInWords = (point, towns) => dotted(coordinates(point), whereabouts(point, towns, ""));
