/** Numbers from 0 up to 1, by hashing a counter. */
export function seededRandom(seed: number): () => number {
  let counter = Math.imul(seed, 0x2c9277b5);
  return () => {
    let bits = (counter = (counter + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}
