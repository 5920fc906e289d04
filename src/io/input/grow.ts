type Growable = Uint8Array | Int32Array | Float64Array;

/**
 * A copy of `array` with room for `length` elements. Pages of the new part cost nothing until they are written,
 * while every copy touches fresh ones, so arrays grow fourfold.
 */
export function grown<T extends Growable>(array: T, length = 4 * array.length): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}
