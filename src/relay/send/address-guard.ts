// Link-local addresses are where cloud machines hand out their own credentials, so no delivery may go there.
import { lookup } from 'node:dns';
import { BlockList, isIP, type LookupFunction } from 'node:net';

const refused = new BlockList();
refused.addSubnet('169.254.0.0', 16);
refused.addSubnet('fe80::', 10, 'ipv6');
// The first range again as NAT64 writes it, and the IPv6 address of AWS's metadata service.
refused.addSubnet('64:ff9b::a9fe:0', 112, 'ipv6');
refused.addAddress('fd00:ec2::254', 'ipv6');

/** `host` is an address, or a `hostname` from the URL parser, which has put any spelling of one in its usual form. */
export function addressProblem(host: string): string | undefined {
  const address = host.replace(/^\[|\]$|%.*/g, '');
  const family = isIP(address);
  return family !== 0 && refused.check(address, family === 6 ? 'ipv6' : 'ipv4')
    ? `${address} is a link-local address, to which the relay never sends.`
    : undefined;
}

/** Judges a name by the very addresses that the connection will use, since its answer can change after a check. */
export function guardedLookup(resolve: LookupFunction = lookup): LookupFunction {
  return (hostname, options, callback) =>
    resolve(hostname, options, (error, found, family) => {
      const addresses = error ? [] : typeof found === 'string' ? [found] : found.map(({ address }) => address);
      const problem = addresses.map(addressProblem).find(Boolean);
      callback(problem ? new Error(`${hostname}: ${problem}`) : error, found, family);
    });
}
