import { fromTaggedJson, toTaggedJson } from "../../common/tagged-json";
import type { HashedFile } from "../../sqlite/bytes/remote/hashed-files";

// The one way in which an answer is published: on a sheet, under its question. The front sheet is in the manifest,
// and any sheet may lead to others, by topic, which are files.

/** What was worked out about a database when it was published. It is JSON. */
export interface Precomputed {
  /** The rows of each table. */
  counts: Record<string, number>;
  answers?: {
    /** The app that gave them. To any other, a question or its answer might mean something else. */
    release: string;
    front: string;
    /** Given for a database that is read from its host, and so has its tables' first views. */
    checked?: { needsSecondEngine: boolean };
  };
}

export class AnswerSheet {
  constructor(private readonly answers = new Map<string, unknown>()) {}

  static parse(bytes: Uint8Array): AnswerSheet {
    return new AnswerSheet(fromTaggedJson(bytes) as Map<string, unknown>);
  }

  get(question: unknown[]): unknown {
    return structuredClone(this.answers.get(toTaggedJson(question)));
  }

  set(question: unknown[], answer: unknown): void {
    this.answers.set(toTaggedJson(question), structuredClone(answer));
  }

  link(topic: string, sheet: HashedFile): void {
    this.set(["sheet", topic], sheet);
  }

  linked(topic: string): HashedFile | undefined {
    return this.get(["sheet", topic]) as HashedFile | undefined;
  }

  toString(): string {
    return toTaggedJson(this.answers);
  }
}

/** A database's published answers. Each sheet is read once, when it is first needed. */
export class AnswerBook {
  private readonly front: AnswerSheet;
  private readonly sheets = new Map<string, Promise<AnswerSheet | undefined>>();

  /** @param read Gives a file's content, decompressed. Without it there is only the front sheet. */
  constructor(
    front: string,
    private readonly read?: (file: HashedFile) => Promise<Uint8Array>,
  ) {
    this.front = AnswerSheet.parse(new TextEncoder().encode(front));
  }

  /** Looks on the front sheet, and then on each that the topics lead to in turn. */
  async find(question: unknown[], topics: string[]): Promise<unknown> {
    let sheet: AnswerSheet | undefined = this.front;
    for (const topic of topics) {
      if (!sheet || sheet.get(question) !== undefined) break;
      const file = sheet.linked(topic);
      sheet = file && (await this.open(file));
    }
    return sheet?.get(question);
  }

  private async open(file: HashedFile): Promise<AnswerSheet | undefined> {
    const key = file.paths.join();
    if (this.read && !this.sheets.has(key)) {
      const reading = this.read(file).then((bytes) => AnswerSheet.parse(bytes));
      // Working it out gives the same answer, or a better account of what is wrong.
      this.sheets.set(
        key,
        reading.catch(() => void this.sheets.delete(key)),
      );
    }
    return this.sheets.get(key);
  }
}
