import type { Bound } from './setup.js';

export interface Route {
  readonly bound: Bound;
  /** The user chose it, so it is held to the rules. */
  readonly named: boolean;
}

const SMALL_KEYS = 0x10000;

/** Who reads each key of one table. Every layer of every packet asks, so small numbers skip the map. */
export class RouteTable {
  private readonly routes: (Route | undefined)[] = [undefined];
  /** Indexes into `routes`. */
  private readonly bySmallKey = new Uint16Array(SMALL_KEYS);
  private readonly byOtherKey = new Map<number | string, Route>();

  constructor(readonly name: string) {}

  add(keys: Iterable<number | string>, route: Route): void {
    const index = this.routes.push(route) - 1;
    for (const key of keys) {
      if (isSmall(key)) this.bySmallKey[key] = index;
      else this.byOtherKey.set(key, route);
    }
  }

  get(key: number | string): Route | undefined {
    return isSmall(key) ? this.routes[this.bySmallKey[key]] : this.byOtherKey.get(key);
  }
}

function isSmall(key: number | string): key is number {
  return typeof key === 'number' && (key & (SMALL_KEYS - 1)) === key;
}
