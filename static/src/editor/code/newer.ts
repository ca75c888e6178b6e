// At the end of a directive: a note that its import or list has a newer version, and a way to take it.

import { StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import { sourceIn } from "../../grammar/syntax";
import { h } from "../../lib/dom";
import type { Edit, Newer } from "../../lib/messages";
import type { Page } from "../page";

interface Place {
  newer: Newer;
  lineEnd: number;
  edit: Edit;
}

function placesOf(doc: Text, all: Newer[]): Place[] {
  const places: Place[] = [];
  if (all.length === 0) return places;
  let from = 0;
  for (const line of doc.iterLines()) {
    const named = sourceIn(line);
    const newer = named && all.find(({ source, list }) => source === named.source && list === named.list);
    if (newer) {
      const at = from + line.indexOf(newer.source);
      places.push({ newer, lineEnd: from + line.length, edit: { from: at, to: at + newer.source.length, insert: `${newer.name}@${newer.latest}` } });
    }
    from += line.length + 1;
  }
  return places;
}

class Note extends WidgetType {
  constructor(
    private readonly newer: Newer,
    private readonly page: Page,
  ) {
    super();
  }

  override eq(other: Note): boolean {
    return JSON.stringify(other.newer) === JSON.stringify(this.newer);
  }

  override toDOM(): HTMLElement {
    const { newer, page } = this;
    const compare = h("a", { href: `/g/${page.facts.name}/imports`, title: "See what taking it would change" }, `version ${newer.latest} is out`);
    return h("span", { class: "newer-note" }, compare, page.config.canEdit && h("button", { onclick: () => take(page, [newer]) }, "Take it"));
  }
}

function take({ grammar }: Page, all: Newer[]): void {
  grammar.apply(placesOf(grammar.view.state.doc, all).map(({ edit }) => edit));
  grammar.view.focus();
}

export function mountNewer(page: Page): void {
  const { grammar, commands, config } = page;
  const newer = () => grammar.compiled?.newer ?? [];
  const replace = StateEffect.define<DecorationSet>();
  const notes = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (set, transaction) => transaction.effects.find((effect) => effect.is(replace))?.value ?? set.map(transaction.changes),
    provide: (field) => EditorView.decorations.from(field),
  });
  grammar.extend(notes);
  grammar.on("compiled", () => {
    const { state } = grammar.view;
    const ranges = placesOf(state.doc, newer()).map((place) => Decoration.widget({ widget: new Note(place.newer, page), side: 1 }).range(place.lineEnd));
    if (ranges.length + state.field(notes).size > 0) grammar.view.dispatch({ effects: replace.of(Decoration.set(ranges)) });
  });
  commands.add({
    id: "imports.take",
    title: "Take the newer versions of the imports",
    when: () => config.canEdit && newer().length > 0,
    run: () => take(page, newer()),
  });
}
