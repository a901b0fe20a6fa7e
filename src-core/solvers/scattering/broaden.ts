// From intensities at scattered Q to a picture: copies by rotation, then a Gaussian on each point.

/** Intensities at Cartesian Q, three numbers each, in 1/Å with the 2π. */
export interface RawMap {
  readonly qPerAng: Float64Array;
  readonly intensities: Float64Array;
}

export interface MapGrid {
  /** The components of Q, from 0, on the two axes. */
  readonly components: readonly [number, number];
  readonly size: readonly [number, number];
  /** Of both axes. */
  readonly rangePerAng: readonly [number, number];
  /** The map is divided by its square. */
  readonly cellCount: number;
}

export interface BroadMap extends MapGrid {
  /** The first axis runs fastest. */
  readonly values: Float64Array;
}

const edgeTolerance = 1e-5;
/** A Gaussian ends where it is below 1e-21 of its peak. */
const reachInWidths = 10;

/**
 * `nrots` as in disca.x: the part of the first quadrant within 2π/nrots of the later axis, and its copies about the
 * plane's normal. The direct beam, Q = 0, is kept only where it is the quadrant's first point. Unlike there, that first
 * point is never counted twice.
 */
export function rotatedCopies(raw: RawMap, components: MapGrid["components"], copies: number): RawMap {
  const { qPerAng, intensities } = raw;
  const [first, second] = components.toSorted();
  const step = (2 * Math.PI) / copies;
  const kept: number[] = [];
  const shares: number[] = [];
  for (let point = 0, isFirst = true; point < intensities.length; point++) {
    const [x, y] = [qPerAng[3 * point + first], qPerAng[3 * point + second]];
    if (Math.min(x, y) <= -edgeTolerance) continue;
    const isOrigin = Math.max(x, y) < edgeTolerance;
    if (isOrigin ? isFirst : Math.atan2(x, y) < step - edgeTolerance) {
      kept.push(point);
      shares.push(intensities[point] / (isOrigin ? copies : 1));
    }
    isFirst = false;
  }
  const count = copies * kept.length;
  const result = { qPerAng: new Float64Array(3 * count), intensities: new Float64Array(count) };
  for (let copy = 0, at = 0; copy < copies; copy++) {
    const [cos, sin] = [Math.cos(copy * step), Math.sin(copy * step)];
    result.intensities.set(shares, at);
    for (const point of kept) {
      const [x, y] = [qPerAng[3 * point + first], qPerAng[3 * point + second]];
      result.qPerAng[3 * at + first] = cos * x - sin * y;
      result.qPerAng[3 * at++ + second] = sin * x + cos * y;
    }
  }
  return result;
}

/** One axis's factor of the normalised Gaussian, whose width is (kmax − kmin)/kres. */
class Profile {
  readonly weights = new Float64Array(2 * reachInWidths + 2);
  first = 0;
  count = 0;

  constructor(
    private readonly size: number,
    private readonly range: readonly [number, number],
  ) {}

  centreOn(centre: number): void {
    const span = this.range[1] - this.range[0];
    const width = span / this.size;
    const place = ((centre - this.range[0]) / span) * (this.size - 1);
    if (!(place > -reachInWidths && place < this.size + reachInWidths)) return void (this.count = 0);
    this.first = Math.max(0, Math.ceil(place - reachInWidths)) | 0;
    this.count = (Math.min(this.size - 1, Math.floor(place + reachInWidths)) - this.first + 1) | 0;
    // From one grid point to the next the Gaussian changes by a ratio, which itself changes by a constant one.
    const step = this.size / (this.size - 1);
    const offset = (this.first - place) * step;
    const change = Math.exp(-step * step);
    let weight = Math.exp((-offset * offset) / 2) / (width * Math.sqrt(2 * Math.PI));
    for (let at = 0, ratio = Math.exp(-step * (offset + step / 2)); at < this.count; at++, ratio *= change) {
      this.weights[at] = weight;
      weight *= ratio;
    }
  }
}

export function broaden({ qPerAng, intensities }: RawMap, grid: MapGrid): BroadMap {
  const { size, components, rangePerAng, cellCount } = grid;
  const values = new Float64Array(size[0] * size[1]);
  const [across, up] = size.map((count) => new Profile(count, rangePerAng));
  for (let point = 0; point < intensities.length; point++) {
    across.centreOn(qPerAng[3 * point + components[0]]);
    if (across.count <= 0) continue;
    up.centreOn(qPerAng[3 * point + components[1]]);
    const { weights, count } = across;
    const height = intensities[point] / (cellCount * cellCount);
    for (let row = 0, start = up.first * size[0] + across.first; row < up.count; row++, start += size[0]) {
      const weight = up.weights[row] * height;
      for (let column = 0; column < count; column++) values[start + column] += weight * weights[column];
    }
  }
  return { ...grid, values };
}
