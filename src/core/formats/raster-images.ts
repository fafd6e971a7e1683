// SVG is left out because it can hold script.
const RASTER_SIGNATURES: [type: string, signature: RegExp][] = [
  ["image/png", /^\x89PNG\r\n/],
  ["image/jpeg", /^\xff\xd8\xff/],
  ["image/gif", /^GIF8[79]a/],
  ["image/webp", /^RIFF.{4}WEBP/s],
  ["image/avif", /^.{4}ftypavif/s],
  ["image/bmp", /^BM.{4}\0{4}/s],
];

export function rasterImageType(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  return RASTER_SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
}
