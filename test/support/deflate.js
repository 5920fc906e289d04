import { constants } from "node:zlib";

const STRATEGIES = ["Z_DEFAULT_STRATEGY", "Z_DEFAULT_STRATEGY", "Z_HUFFMAN_ONLY", "Z_RLE", "Z_FIXED"];

/** Bytes and zlib's settings for them. Very uneven frequencies give the longest codes, for bytes and distances alike. */
export function deflateCase(random, mostBytes) {
  const content = Buffer.alloc(random.below(mostBytes));
  const uneven = (base) => Math.floor(Math.log(1 - random()) / Math.log(base));
  const [base, matches, isNear] = [random.pick([0.5, 0.9, 0.999]), random.pick([0, 0.05, 0.5]), random() < 0.5];
  for (let p = 0; p < content.length; ) {
    if (p === 0 || random() >= matches) {
      content[p++] = uneven(base);
      continue;
    }
    const distance = Math.min(p, 1 + random.below(2 ** (isNear ? uneven(0.5) : 15 - Math.min(15, uneven(0.5)))));
    for (const end = Math.min(content.length, p + 3 + uneven(random() < 0.99 ? 0.8 : 0.995)); p < end; p++)
      content[p] = content[p - distance];
  }
  const strategy = constants[random.pick(STRATEGIES)];
  return { content, settings: { level: random.pick([0, 1, 6, 6, 9]), memLevel: random.pick([1, 8, 9]), strategy } };
}

/** A stream that uses codes of 1 to 15 bits equally often, the longest with the most extra bits, as no packer would. */
export function longCodeStream(random, steps) {
  const bits = [];
  const put = (value, count) => bits.push(...Array.from({ length: count }, (_, k) => (value >> k) & 1));
  // The code of place k is k ones and then a zero, which the last one lacks.
  const putCode = (k) => put(2 ** k - 1, Math.min(k + 1, 15));
  const symbols = [256, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 281, 13, 284];
  const distances = [0, 1, 2, 3, 4, 5, 6, 7, 8, 28, 9, 10, 11, 12, 13, 29];

  put(0b101, 3);
  put(285 - 257, 5);
  put(30 - 1, 5);
  put(19 - 4, 4);
  for (let k = 0; k < 19; k++) put(k < 3 ? 0 : 4, 3);
  for (const [list, count] of [
    [symbols, 285],
    [distances, 30],
  ]) {
    for (let symbol = 0; symbol < count; symbol++) {
      const length = Math.min(list.indexOf(symbol) + 1, 15);
      for (let bit = 3; bit >= 0; bit--) put(length >> bit, 1);
    }
  }
  for (let step = 0; step < steps; step++) {
    const [symbol, distance] = [1 + random.below(15), random.below(16)];
    putCode(symbol);
    if (symbols[symbol] < 256) continue;
    put(random.below(31), 5);
    putCode(distance);
    put(random.below(2 ** 13), Math.max(0, (distances[distance] >> 1) - 1));
  }
  putCode(0);

  const coded = Buffer.alloc(Math.ceil(bits.length / 8));
  for (const [k, bit] of bits.entries()) coded[k >> 3] |= bit << (k % 8);
  // A stored block of 32,768 bytes comes first, so that every distance is valid.
  const stored = Buffer.from([0, 0x00, 0x80, 0xff, 0x7f, ...Array.from({ length: 2 ** 15 }, () => random.below(256))]);
  return Buffer.concat([stored, coded]);
}
