import type { Problem } from "../core/errors";

export const CANCELLED: Problem = { status: 499, cause: "cancelled", message: "Cancelled." };
