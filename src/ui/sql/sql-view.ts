import { autocompletion, completionKeymap, acceptCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { sql, SQLite, type SQLNamespace } from "@codemirror/lang-sql";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { Compartment, type Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { sqlName } from "../../core/schema/names";
import "../widgets/code-editor.css";

/** Tables and their columns, by database. The current database's are under "". */
export type Names = Map<string, Map<string, string[]>>;

export interface SqlView {
  setText(text: string): void;
  setNames(names: Names): void;
  /** Puts a name in place of the selection, apart from any word beside it. */
  insert(name: string): void;
  focus(): void;
}

const colors = HighlightStyle.define([
  { tag: [tags.keyword, tags.typeName, tags.null, tags.bool], color: "var(--code-keyword)" },
  { tag: tags.string, color: "var(--code-string)" },
  { tag: [tags.number, tags.special(tags.name)], color: "var(--code-number)" },
  { tag: tags.comment, color: "var(--text-soft)", fontStyle: "italic" },
]);

function language(names: Names): Extension {
  // A dot in a key would be read as a level of nesting.
  const level = <T>(items: Map<string, T>, inner: (item: T) => SQLNamespace): Record<string, SQLNamespace> =>
    Object.fromEntries([...items].map(([name, item]) => [name.replaceAll(".", "\\."), inner(item)]));
  const tablesOf = (tables: Map<string, string[]>): Record<string, SQLNamespace> =>
    level(tables, (columns) => columns);
  const attached = new Map([...names].filter(([database]) => database !== ""));
  const support = sql({
    dialect: SQLite,
    schema: { ...level(attached, tablesOf), ...tablesOf(names.get("") ?? new Map<string, string[]>()) },
  });

  // The library offers a column only after its table and a dot, which is not how most people type.
  const tables = [...names.values()].flatMap((one) => [...one]);
  const bareColumns = support.language.data.of({
    autocomplete({ state, explicit, pos }: { state: EditorView["state"]; explicit: boolean; pos: number }) {
      const [, dot, word = ""] = /([.:'"]?)(\w*)$/.exec(state.sliceDoc(Math.max(0, pos - 100), pos))!;
      if (dot || (!word && !explicit)) return null;
      const text = state.doc.toString().toLowerCase();
      const mentioned = tables.filter(([table]) => text.includes(table.toLowerCase()));
      const columns = new Set((mentioned.length > 0 ? mentioned : tables).flatMap(([, all]) => all));
      const options = [...columns].map((label) => ({
        label,
        apply: sqlName(label),
        type: "property",
        boost: 1,
      }));
      return { from: pos - word.length, options, validFor: /^\w*$/ };
    },
  });
  return [support, bareColumns];
}

export function createSqlView(
  parent: HTMLElement,
  text: string,
  onChange: (text: string) => void,
  onRun: () => void,
): SqlView {
  const languageSlot = new Compartment();
  const run = (): boolean => (onRun(), true);
  const view = new EditorView({
    parent,
    doc: text,
    selection: { anchor: text.length },
    extensions: [
      keymap.of([
        { key: "Mod-Enter", run, shift: run },
        { key: "Shift-Enter", run },
        { key: "Tab", run: acceptCompletion },
      ]),
      keymap.of([...completionKeymap, ...defaultKeymap, ...historyKeymap]),
      history(),
      autocompletion({ icons: false }),
      bracketMatching(),
      syntaxHighlighting(colors),
      languageSlot.of(language(new Map())),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "SQL", tabindex: "0" }),
      EditorView.updateListener.of((update) => update.docChanged && onChange(update.state.doc.toString())),
    ],
  });
  return {
    setText(insert) {
      if (insert !== view.state.doc.toString())
        view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
    },
    setNames: (names) => view.dispatch({ effects: languageSlot.reconfigure(language(names)) }),
    insert(name) {
      const { from, to } = view.state.selection.main;
      const before = /[^\s(.]/.test(view.state.sliceDoc(Math.max(0, from - 1), from)) ? " " : "";
      const after = /[^\s),.;]/.test(view.state.sliceDoc(to, to + 1)) ? " " : "";
      view.dispatch(view.state.replaceSelection(before + name + after), { scrollIntoView: true });
      view.focus();
    },
    focus: () => view.focus(),
  };
}
