export function isCssIdentifier(name: string): boolean {
  return /^[a-z][\w-]*$/i.test(name);
}
