import { sleep } from "../../../common/sleep";
import type { Budget } from "../../budget";
import { BudgetError, NotFetched } from "../../errors";
import type { ByteSource } from "../byte-source";
import { Blocks } from "./blocks";
import type { Host } from "./host";
import { BLOCK_BYTES, blocksIn, joined, lengthOf, merged, type Piece, type Span } from "./pieces";
import type { Shelf, Traffic } from "./surroundings";

const KB = 1024;
/** What a lone read fetches, and then each read that follows on from the last. */
const READ_AHEAD_BYTES = [16 * KB, 64 * KB, 256 * KB, 512 * KB, 1024 * KB, 2048 * KB];
/** A read this soon after the last one's end is taken to follow it, since a scan passes over other tables' pages. */
const FOLLOWING_BYTES = 32 * KB;
const REMEMBERED_READS = 16;
/** Fetching a gap this small costs less than another request does. */
const MERGED_GAP_BYTES = 32 * KB;
const MOST_GAPS_BYTES = 1024 * KB;
/** Whole parts are asked for a few at a time, so that Cancel saves the rest. */
const MOST_BYTES_IN_FLIGHT = 8e6;
/** A part this small is let finish when its reader is cancelled, or the next view would fetch it all again. */
const MOST_FINISHED_BYTES = 2e6;
const MOST_UNVERIFIED_BYTES = 64e6;
/** A statement that has worked this long blocks for its next bytes, rather than do the work again. */
const LONGEST_REPEATED_MS = 60;

/** A stretch of the file that comes cheaper as one compressed download. */
export interface Pack extends Span {
  read(signal?: AbortSignal): Promise<Piece[]>;
}

interface Batch {
  wanted: Span[];
  done: Promise<void>;
}

/** Rejects as soon as the signal aborts, and leaves the work to go on. */
function unlessAborted(work: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const leave = (): void => reject(signal!.reason as Error);
    signal?.addEventListener("abort", leave);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", leave));
  });
}

/** Closes the widest gaps that leave most of the budget for what comes next. */
function withGapsClosed(wanted: Span[], allowed: number): Span[] {
  const exact = merged(wanted);
  const most = lengthOf(exact) + Math.min(MOST_GAPS_BYTES, (allowed - lengthOf(exact)) / 4);
  for (let gap = MERGED_GAP_BYTES; gap >= BLOCK_BYTES; gap /= 2) {
    const spans = merged(exact, gap);
    if (lengthOf(spans) <= most) return spans;
  }
  return exact;
}

/**
 * A database on a host. A read of what has not been fetched throws `NotFetched`, if its statement can be run again,
 * and otherwise blocks. So many small statements, started together, find their pages a level of the tree at a time.
 */
export class RemoteSource implements ByteSource {
  readonly remote = true;
  private readonly blocks: Blocks;
  private readonly batches = new Map<Budget, Batch>();
  private readonly inFlight = new Map<number, Promise<unknown>>();
  /** Where recent lone reads ended, and how far along `READ_AHEAD_BYTES` they were. */
  private recent: { end: number; step: number }[] = [];
  private readonly unverified: Piece[] = [];
  private unverifiedBytes = 0;

  constructor(
    readonly size: number,
    private readonly host: Host,
    private readonly shelf: Shelf,
    private readonly traffic: Traffic,
    private readonly packs: Pack[] = [],
  ) {
    this.blocks = new Blocks(size);
  }

  read(offset: number, length: number, budget?: Budget): Uint8Array {
    return this.gather(offset, length, (span) => {
      const isComing = this.inFlight.has(span.start / BLOCK_BYTES) || this.packAt(span);
      const mayWait = budget?.mayRestart?.() && (budget.spentMs < LONGEST_REPEATED_MS || isComing);
      if (budget && mayWait) throw new NotFetched(this.want(span, budget));
      this.fetchBlocking(span, budget);
    });
  }

  async load(offset: number, length: number, budget: Budget): Promise<Uint8Array> {
    for (;;) {
      try {
        return this.gather(offset, length, (span) => {
          throw new NotFetched(this.want(span, budget));
        });
      } catch (error) {
        if (!(error instanceof NotFetched)) throw error;
        await error.fetching;
      }
    }
  }

  /** Nothing is kept for another visit until it is known to be of this version. */
  async verify(): Promise<void> {
    const pieces = this.unverified.splice(0);
    this.unverifiedBytes = 0;
    await this.host.verify();
    if (pieces.length > 0) this.shelf.keepPieces(pieces);
  }

  pin(pieces: Piece[]): void {
    for (const piece of pieces) this.blocks.pin(piece);
  }

  private blockAt(block: number): Uint8Array | undefined {
    const kept = this.blocks.get(block) ? undefined : this.shelf.piece(block);
    if (kept) this.blocks.add(kept);
    return this.blocks.get(block);
  }

  private gather(offset: number, length: number, fetch: (span: Span) => void): Uint8Array {
    const end = Math.min(offset + length, this.size);
    const chunks: Uint8Array[] = [];
    for (let at = offset; at < end; at += chunks.at(-1)!.length) {
      const start = at - (at % BLOCK_BYTES);
      let block;
      while (!(block = this.blockAt(start / BLOCK_BYTES)))
        fetch({ start, end: Math.min(Math.ceil(end / BLOCK_BYTES) * BLOCK_BYTES, this.size) });
      chunks.push(block.subarray(at - start, end - start));
    }
    return joined(chunks);
  }

  private packAt({ start }: Span): Pack | undefined {
    return this.packs.find((pack) => pack.start <= start && start < pack.end);
  }

  private fetchBlocking(span: Span, budget?: Budget): void {
    const startedAt = performance.now();
    try {
      for (const request of this.requestsFor([span], budget))
        this.take(this.traffic.blocking(() => this.host.getBlocking(request)));
    } finally {
      budget?.refund(performance.now() - startedAt);
    }
  }

  /** Joins the reads that this turn of the event loop makes on the same budget. */
  private want(span: Span, budget: Budget): Promise<void> {
    let batch = this.batches.get(budget);
    if (!batch) {
      const wanted: Span[] = [];
      const done = sleep(0).then(() => (this.batches.delete(budget), this.fetch(wanted, budget)));
      done.catch(() => undefined);
      this.batches.set(budget, (batch = { wanted, done: this.traffic.awaiting(done) }));
    }
    batch.wanted.push(span);
    return batch.done;
  }

  private async fetch(wanted: Span[], budget: Budget): Promise<void> {
    const { signal } = budget;
    signal?.throwIfAborted();
    const waits = new Set<Promise<unknown>>();
    const spans: Span[] = [];
    for (const span of wanted) {
      const block = span.start / BLOCK_BYTES;
      const [coming, pack] = [this.inFlight.get(block), this.packAt(span)];
      if (coming) waits.add(coming);
      else if (this.blocks.get(block)) continue;
      else if (!pack) spans.push(span);
      else
        waits.add(
          this.flying(pack, async () => (await pack.read(signal)).forEach((piece) => this.blocks.add(piece))),
        );
    }
    const all = Promise.all(waits);
    all.catch(() => undefined);
    const requests = spans.length > 0 ? this.requestsFor(spans, budget) : [];
    const atOnce = Math.max(
      2,
      Math.floor((MOST_BYTES_IN_FLIGHT * requests.length) / (lengthOf(requests) || 1)),
    );
    const hasCome = (part: Span): boolean =>
      spans
        .filter(({ start, end }) => start < part.end && end > part.start)
        .every((span) => blocksIn(span).every((block) => this.blocks.get(block)));
    const getEach = async (): Promise<void> => {
      for (let request; (request = requests.shift());) {
        signal?.throwIfAborted();
        const [asked, part] = [request, this.host.wholePartFor?.(request)];
        // Another statement may have asked for this part meanwhile.
        const coming = part && this.inFlight.get(Math.floor((part.start + part.end - 1) / 2 / BLOCK_BYTES));
        const stop = part && lengthOf([part]) <= MOST_FINISHED_BYTES ? undefined : signal;
        if (coming || (part && hasCome(asked))) await coming;
        else await this.flying(part ?? asked, async () => this.take(await this.host.get(asked, stop)));
      }
    };
    const getting = Array.from({ length: Math.min(atOnce, requests.length) }, getEach);
    await unlessAborted(Promise.all([all, ...getting]), signal);
  }

  /** Lets others wait for these blocks. If they do not come, each asks for itself. */
  private flying(span: Span, get: () => Promise<void>): Promise<void> {
    const blocks = blocksIn(span);
    const getting = get().finally(() => blocks.forEach((block) => this.inFlight.delete(block)));
    const settled = getting.catch(() => undefined);
    for (const block of blocks) this.inFlight.set(block, settled);
    return getting;
  }

  private take(piece: Piece): void {
    const whole = this.blocks.add(piece);
    // A whole part has been checked against its hash.
    if (this.host.leewayBytes > 0) this.shelf.keepPieces(whole);
    // A long scan is verified only at its end, and must not hold all that it has read until then.
    else if ((this.unverifiedBytes += piece.bytes.length) <= MOST_UNVERIFIED_BYTES)
      this.unverified.push(...whole);
  }

  /** Charges the budget, or throws if it cannot pay. */
  private requestsFor(wanted: Span[], budget?: Budget): Span[] {
    const { host } = this;
    const allowed = budget?.bytesLeft ?? Infinity;
    const spans = withGapsClosed(wanted, allowed);
    const isLone = spans.length === 1 && host.leewayBytes === 0;
    const requests = host.requestsFor(isLone ? [this.readingAhead(spans[0]!, allowed)] : spans);
    const cost = lengthOf(requests);
    if (allowed <= 0 || cost > allowed + host.leewayBytes)
      throw new BudgetError("bytes", host.leewayBytes > 0 && cost > host.leewayBytes ? cost : undefined);
    if (budget) budget.bytesLeft -= cost;
    return requests;
  }

  private readingAhead({ start, end }: Span, allowed: number): Span {
    const followed = this.recent.find((read) => start >= read.end && start <= read.end + FOLLOWING_BYTES);
    const step = followed ? Math.min(followed.step + 1, READ_AHEAD_BYTES.length - 1) : 0;
    const nextPack = this.packs.find((pack) => pack.start > start)?.start ?? this.size;
    let ahead = start + Math.floor(Math.min(READ_AHEAD_BYTES[step]!, allowed) / BLOCK_BYTES) * BLOCK_BYTES;
    ahead = Math.min(ahead, nextPack);
    while (ahead > end && this.blocks.get(Math.ceil(ahead / BLOCK_BYTES) - 1))
      ahead = (Math.ceil(ahead / BLOCK_BYTES) - 1) * BLOCK_BYTES;
    const span = { start, end: Math.max(end, ahead) };
    const others = this.recent.filter((read) => read !== followed);
    this.recent = [{ end: span.end, step }, ...others].slice(0, REMEMBERED_READS);
    return span;
  }
}
