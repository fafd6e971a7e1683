/** Each read of a Blob costs a trip to the browser's own process, so a scan reads much at once, and ahead of itself. */
export const SEGMENT_BYTES = 8 * 1024 ** 2;
export const SEGMENTS_AHEAD = 2;
