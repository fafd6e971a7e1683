/** Only a worker has it, and TypeScript's library for workers cannot be loaded beside the DOM's. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };
