import { session } from "./session";

export interface WriteAnswer {
  ok: boolean;
  error?: string;
  message?: string;
  redirect?: string | null;
}

/** Makes a write for a form on the page. Undefined if it was cancelled, in which case nothing was changed. */
export async function post(
  path: string,
  body: string | URLSearchParams,
  signal?: AbortSignal,
): Promise<WriteAnswer | undefined> {
  session.dismiss(({ isPassing }) => isPassing);
  const response = await (
    await session.whenOpen()
  )
    .fetch(path, { method: "POST", body, signal })
    .catch(() => undefined);
  return response?.json() as Promise<WriteAnswer> | undefined;
}
