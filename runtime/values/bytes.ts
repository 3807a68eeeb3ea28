/** The little-endian number in `size` bytes. */
export function readBytes(bytes: Uint8Array, offset: number, size: number): bigint {
  if (size > 16) {
    const half = size >> 1;
    return (readBytes(bytes, offset + half, size - half) << BigInt(half * 8)) | readBytes(bytes, offset, half);
  }
  let value = 0n;
  let at = offset + size;
  for (; at - offset >= 4; at -= 4) {
    const word = bytes[at - 4] | (bytes[at - 3] << 8) | (bytes[at - 2] << 16) | (bytes[at - 1] << 24);
    value = (value << 32n) | BigInt(word >>> 0);
  }
  while (at > offset) value = (value << 8n) | BigInt(bytes[--at]);
  return value;
}

/** Stores the low `size` bytes of `value`, little-endian. */
export function writeBytes(bytes: Uint8Array, offset: number, size: number, value: bigint): void {
  if (size > 4) {
    const half = size >> 1;
    writeBytes(bytes, offset, half, BigInt.asUintN(half * 8, value));
    writeBytes(bytes, offset + half, size - half, value >> BigInt(half * 8));
    return;
  }
  const word = Number(BigInt.asIntN(32, value));
  for (let index = 0; index < size; index++) bytes[offset + index] = word >> (index * 8);
}
