/** A file cannot be imported. The message is for the visitor: it names the cause and the way out. */
export class Refusal extends Error {
  override name = "Refusal";
}
