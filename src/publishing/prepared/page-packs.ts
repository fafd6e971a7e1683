import { gzipSync } from "fflate";
import { nextTurn } from "../../common/next-turn";
import { attempt, type Outcome } from "../../core/errors";
import type { ByteSource } from "../../sqlite/bytes/byte-source";
import type { PagePacks } from "../../sqlite/bytes/range-source";
import { BLOCK_BYTES, blocksIn, merged, packPieces, type Span } from "../../sqlite/bytes/remote/pieces";
import { BudgetError } from "../../sqlite/errors";
import { HEADER_BYTES } from "../../sqlite/file-format/header";
import { parseHeader } from "../../sqlite/file-format/parse-header";
import { childrenOf, DEEPEST, isBranch } from "../../sqlite/file-format/table-tree";
import type { SiteFiles } from "../site-files";
import type { Log } from "../workshop";
import { writeCompressed } from "./compressed";

/** Every visit downloads the opening pack, which is about a third of these. */
const MOST_BRANCH_BYTES = 512 * 1024;
const MOST_READ_BYTES = 768 * 1024;

/** A stretch is found a window at a time, by a sample and then in full. */
const WINDOW_BYTES = 64 * 1024;
const SAMPLE_BYTES = 4096;
const LEAST_SHRINKING = 24;
const [SHORTEST_STRETCH, LONGEST_STRETCH] = [4 * WINDOW_BYTES, 64 * WINDOW_BYTES];
/** Each is a line of the manifest, which every visit reads. */
const MOST_STRETCHES = 200;

/** Notes the blocks that are read, in order, up to what a pack should hold. */
export class TracedSource implements ByteSource {
  readonly size: number;
  readonly blocks = new Set<number>();
  private bytesLeft = Infinity;

  constructor(private readonly source: ByteSource) {
    this.size = source.size;
  }

  read(start: number, length: number): Uint8Array {
    if ((this.bytesLeft -= length) < 0) throw new BudgetError("bytes");
    if (this.blocks.size * BLOCK_BYTES < MOST_READ_BYTES)
      for (const block of blocksIn({ start, end: Math.min(start + length, this.size) }))
        this.blocks.add(block);
    return this.source.read(start, length);
  }

  /** Stops the work once it has read so much. */
  async within(bytes: number, work: () => Promise<unknown>): Promise<Outcome<unknown>> {
    this.bytesLeft = bytes;
    return attempt(work).finally(() => (this.bytesLeft = Infinity));
  }
}

/** The upper levels of the trees, each level whole or not at all, so that finding a row fetches little but its leaf. */
function branches(source: ByteSource, roots: number[]): Span[] {
  const pageSize = parseHeader(source.read(0, HEADER_BYTES)).pageSize!;
  const pageAt = (number: number): Uint8Array => source.read((number - 1) * pageSize, pageSize);
  const taken: number[] = [];
  let levels = roots.filter((root) => root > 1).map((root) => [root]);
  for (let depth = 0; depth < DEEPEST; depth++) {
    levels = levels.flatMap((pages) => {
      const fits = (taken.length + pages.length) * pageSize <= MOST_BRANCH_BYTES;
      if (!fits || !isBranch(pageAt(pages[0]!))) return [];
      taken.push(...pages);
      return [pages.flatMap((page) => childrenOf(pageAt(page)))];
    });
  }
  return taken.map((page) => ({ start: (page - 1) * pageSize, end: page * pageSize }));
}

async function findStretches(source: ByteSource, log: Log): Promise<Span[]> {
  const shrinks = (start: number, length: number): boolean =>
    gzipSync(source.read(start, length), { level: 1 }).length * LEAST_SHRINKING < length;
  const stretches: Span[] = [];
  for (let start = 0; start + WINDOW_BYTES <= source.size; start += WINDOW_BYTES) {
    if (start % LONGEST_STRETCH === 0) {
      log.progress("Compressing pages", start / source.size);
      await nextTurn();
    }
    const samples = [start, start + WINDOW_BYTES / 2];
    if (!samples.some((at) => shrinks(at, SAMPLE_BYTES)) || !shrinks(start, WINDOW_BYTES)) continue;
    const last = stretches.at(-1);
    // A tree's own pages interrupt its leaves now and then.
    const goesOn = last && start - last.end <= WINDOW_BYTES && start - last.start < LONGEST_STRETCH;
    if (goesOn) last.end = start + WINDOW_BYTES;
    else stretches.push({ start, end: start + WINDOW_BYTES });
  }
  // A search enters and leaves a list at its ends, which lie in the windows beside it.
  for (const [i, stretch] of stretches.entries()) {
    if (stretch.end - stretch.start < SHORTEST_STRETCH) continue;
    stretch.start = Math.max(stretches[i - 1]?.end ?? 0, stretch.start - WINDOW_BYTES);
    stretch.end = Math.min(stretches[i + 1]?.start ?? source.size, stretch.end + WINDOW_BYTES);
  }
  return stretches
    .filter(({ start, end }) => end - start >= SHORTEST_STRETCH)
    .sort((a, b) => b.end - b.start - (a.end - a.start))
    .slice(0, MOST_STRETCHES)
    .sort((a, b) => a.start - b.start);
}

/** @param read The blocks that opening the database and its first views read. */
export async function writePagePacks(
  source: ByteSource,
  roots: number[],
  read: Set<number>,
  files: SiteFiles,
): Promise<PagePacks> {
  const write = (spans: Span[]): ReturnType<typeof writeCompressed> => {
    const pieces = spans.map(({ start, end }) => ({ start, bytes: source.read(start, end - start) }));
    return writeCompressed(files, "pages", [packPieces(pieces)]);
  };
  const blocks = [...read, ...branches(source, roots).flatMap(blocksIn)];
  const spans = blocks.map((block) => ({ start: block * BLOCK_BYTES, end: (block + 1) * BLOCK_BYTES }));
  const packs: PagePacks = { opening: await write(merged(spans)), stretches: [] };
  for (const span of await findStretches(source, files.workshop.log))
    packs.stretches.push({ ...span, file: await write([span]) });
  return packs;
}
