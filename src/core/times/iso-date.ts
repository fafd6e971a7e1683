/** From a month, such as 2024-03, to a full time. A year alone is a number. */
export const isIsoDate = (text: string): boolean => /^\d{4}-\d\d(-|$)/.test(text);
