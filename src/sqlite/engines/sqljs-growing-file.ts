interface GrowingFile {
  read(start: number, end: number): Uint8Array;
  write(bytes: Uint8Array, start: number): void;
}

/** Has sql.js keep its file in `file`, which starts with the contents, by the means of sqljs-lazy-file.ts. */
export function keptIn(contents: Uint8Array, file: GrowingFile): Uint8Array {
  const kept = { length: Infinity, subarray: file.read.bind(file), set: file.write.bind(file) };
  return Object.assign(contents, { slice: () => kept });
}
