/** Some browsers read the address only after the click has returned. */
const DOWNLOAD_START_MS = 60_000;

export function saveBlob(blob: Blob, fileName: string): void {
  const href = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_START_MS);
}
