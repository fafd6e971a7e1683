export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

export function toBase64(bytes: Uint8Array): string {
  const CHUNK = 3 * 8192;
  let encoded = "";
  for (let i = 0; i < bytes.length; i += CHUNK)
    encoded += btoa(String.fromCharCode(...bytes.subarray(i, i + CHUNK)));
  return encoded;
}
