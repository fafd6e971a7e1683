// A pattern can backtrack for ever, and only a worker can be stopped.
export interface MatchRequest {
  pattern: RegExp;
  texts: string[];
}

/** A match's groups, from group 0. Null where the text does not match. */
export type Groups = (string | undefined)[] | null;

self.onmessage = ({ data: { pattern, texts } }: MessageEvent<MatchRequest>) => {
  self.postMessage("started");
  for (const text of texts) self.postMessage(pattern.exec(text)?.slice() ?? null);
};
