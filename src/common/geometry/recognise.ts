/** "GP", and version 0. */
export function isGeoPackage(bytes: Uint8Array): boolean {
  return bytes[0] === 0x47 && bytes[1] === 0x50 && bytes[2] === 0;
}

/** A zero, the byte order, and a mark after the bounding box. */
export function isSpatiaLite(bytes: Uint8Array): boolean {
  return bytes[0] === 0 && bytes[1]! <= 1 && bytes[38] === 0x7c;
}

/** SpatiaLite's short form for a point. */
export function isTinyPoint(bytes: Uint8Array): boolean {
  return (
    bytes[0] === 0 && bytes[1]! >> 1 === 0x40 && [24, 32, 40].includes(bytes.length) && bytes.at(-1) === 0xfe
  );
}

/** The first 64 bytes are enough. */
export function isGeometryBlob(bytes: Uint8Array): boolean {
  return isGeoPackage(bytes) || isSpatiaLite(bytes) || isTinyPoint(bytes);
}
