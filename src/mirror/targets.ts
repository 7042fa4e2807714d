import { MirrorTarget } from './target.ts';

/** By name. Names of one address share a target: two connections of one process to a SQLite file would block each other. */
export function namedTargets(addresses: ReadonlyMap<string, string>): Map<string, MirrorTarget> {
  const byAddress = new Map([...addresses.values()].map((address) => [address, new MirrorTarget(address)]));
  return new Map([...addresses].map(([name, address]) => [name, byAddress.get(address) ?? new MirrorTarget(address)]));
}
