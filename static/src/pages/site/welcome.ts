// The first grammar at work, on the page of a new library.

import { EditorView } from "@codemirror/view";
import { api } from "../../lib/api";
import { type Child, fill, h } from "../../lib/dom";
import { messageOf } from "../../lib/errors";
import { prettyValue } from "../../lib/values";
import { readOnly } from "./viewer";

interface Result {
  text: string;
  message?: string;
  matches: { start: number; end: number; value: unknown }[];
}

export async function mountWelcome(panel: HTMLElement): Promise<void> {
  const [parent, input, list] = [panel.querySelector(".welcome-source"), panel.querySelector("input"), panel.querySelector("ul")];
  if (!parent || !input || !list) return;
  const grammar = panel.dataset.name ?? "";
  const { source, samples } = await api<{ source: string; samples: string[] }>(`GET /grammars/${grammar}`);
  new EditorView({ parent, doc: source.trimEnd(), extensions: readOnly("The grammar") });

  const run = async () => {
    const typed = input.value;
    const texts = [typed, ...samples].filter(Boolean).slice(0, 6);
    const rows = await api<{ results: Result[] }>("POST /parse", { grammar: `${grammar}@draft`, texts }).then(
      ({ results }) => results.map(resultRow),
      (error: unknown) => [h("li", { class: "muted" }, messageOf(error))],
    );
    if (typed === input.value) fill(list, ...rows);
  };
  input.addEventListener("input", () => void run());
  await run();
}

function resultRow({ text, message, matches }: Result): HTMLElement {
  const characters = [...text]; // offsets count code points
  const parts: Child[] = [];
  let done = 0;
  for (const { start, end } of matches) {
    parts.push(characters.slice(done, start).join(""), h("mark", null, characters.slice(start, end).join("")));
    done = end;
  }
  const values = message ?? matches.map((match) => prettyValue(JSON.stringify(match.value))).join(", ");
  return h("li", null, h("span", { class: "truncate" }, ...parts, characters.slice(done).join("")), h("code", { class: "truncate", title: values }, values || "no match"));
}
