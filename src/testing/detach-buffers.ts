// Node 20 lacks this. With it, a test fails if it reads an array that `release` has given back.
(ArrayBuffer.prototype as { transfer?: unknown }).transfer ??= function (this: ArrayBuffer, bytes?: number) {
  return structuredClone(this, { transfer: [this] }).slice(0, bytes);
};
