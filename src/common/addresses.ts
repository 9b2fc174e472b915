import ipaddr from 'ipaddr.js';

/** Every IPv4 address becomes its IPv6 form, so that both spellings of it compare equal. */
function asIPv6(address: ipaddr.IPv4 | ipaddr.IPv6): ipaddr.IPv6 {
  return address instanceof ipaddr.IPv4 ? address.toIPv4MappedAddress() : address;
}

function rangeOf(text: string): [ipaddr.IPv6, number] {
  if (!text.includes('/')) return [asIPv6(ipaddr.parse(text)), 128];
  const [address, bits] = ipaddr.parseCIDR(text);
  return [asIPv6(address), address.kind() === 'ipv4' ? bits + 96 : bits];
}

/** Tests an address against a list of addresses and CIDRs. */
export function isAmong(listed: string[]): (address: string) => boolean {
  const ranges = listed.map(rangeOf);
  return (address) => ipaddr.isValid(address) && ranges.some((range) => asIPv6(ipaddr.parse(address)).match(range));
}
