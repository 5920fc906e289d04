/** Uniform numbers in [0, 1) from a seed (Marsaglia's xorshift), with a few conveniences. */
export function randomFrom(seed) {
  let state = Math.imul(seed | 0, 0x9e3779b1) || 1;
  const word = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  const random = () => (word() * 2 ** 21 + (word() >>> 11)) / 2 ** 53;
  random.below = (limit) => Math.floor(random() * limit);
  random.pick = (choices) => choices[random.below(choices.length)];
  random.sign = () => (random() < 0.5 ? -1 : 1);
  return random;
}
