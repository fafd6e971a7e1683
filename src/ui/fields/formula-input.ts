import {
  acceptCompletion,
  autocompletion,
  completionKeymap,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import { FUNCTIONS } from "../../core/fields/formula/functions";
import { bracketed, tokensOf } from "../../core/fields/formula/tokens";
import "../widgets/code-editor.css";

export interface FormulaInputOptions {
  text: string;
  /** The fields to complete. They may arrive after the editor has. */
  names(): string[];
  onChange(text: string): void;
  onEnter(): void;
}

const FUNCTION_COMPLETIONS = Object.entries(FUNCTIONS).map(([name, { takes, help }]): Completion => ({
  label: name,
  apply: `${name}(`,
  detail: `(${takes})  ${help}`,
  boost: -1,
}));

function completions({ state, pos, explicit }: CompletionContext, names: string[]): CompletionResult | null {
  const tokens = tokensOf(state.sliceDoc(0, pos)).slice(0, -1);
  const open = tokens.find(({ kind }) => kind === "unclosed");
  const last = tokens.at(-1);
  const word = last?.kind === "word" && last.at + last.text.length === pos ? last : undefined;
  if (open ? open.text !== "[" : !word && !explicit) return null;
  if (!open) {
    const fields = names.map((label) => ({ label, apply: bracketed(label) }));
    return { from: word?.at ?? pos, options: [...fields, ...FUNCTION_COMPLETIONS] };
  }
  // The rest of a name that is being changed goes with it.
  const rest = /^[^[\]]*\]/.exec(state.sliceDoc(pos))?.[0].length ?? 0;
  const write = (view: EditorView, { label }: Completion, from: number, to: number): void => {
    const insert = bracketed(label);
    view.dispatch({
      changes: { from: from - 1, to: to + rest, insert },
      selection: { anchor: from - 1 + insert.length },
    });
  };
  return { from: open.at + 1, options: names.map((label) => ({ label, apply: write })) };
}

export function createFormulaInput(parent: HTMLElement, options: FormulaInputOptions): EditorView {
  const complete = (context: CompletionContext): CompletionResult | null => {
    const found = completions(context, options.names());
    // Without `update`, the list would ignore a click for a moment after each key.
    return found && { ...found, update: (_result, _from, _to, next) => complete(next) };
  };
  return new EditorView({
    parent,
    doc: options.text,
    selection: { anchor: options.text.length },
    extensions: [
      autocompletion({ icons: false, override: [complete] }),
      keymap.of([
        ...completionKeymap,
        { key: "Tab", run: acceptCompletion },
        { key: "Enter", run: () => (options.onEnter(), true) },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      history(),
      placeholder("[price] * [quantity]"),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({
        "aria-label": "Formula",
        "aria-describedby": "formula-help",
        tabindex: "0",
      }),
      EditorView.updateListener.of(
        ({ docChanged, state }) => docChanged && options.onChange(state.doc.toString()),
      ),
    ],
  });
}
