// The other people on this draft: their faces in the header, their cursors in the text.

import { type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, WidgetType } from "@codemirror/view";
import { fill, h } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { Peer } from "../../lib/messages";
import { type Page, part } from "../page";

const shownFaces = 5;

class Caret extends WidgetType {
  constructor(
    readonly name: string,
    readonly hue: string,
  ) {
    super();
  }

  override eq(other: Caret): boolean {
    return other.name === this.name && other.hue === this.hue;
  }

  toDOM(): HTMLElement {
    return h("span", { class: `peer-caret ${this.hue}`, "data-name": this.name, "aria-hidden": "true" });
  }
}

function decorate({ id, name, anchor, head }: Peer): Range<Decoration>[] {
  if (head < 0) return [];
  const caret = Decoration.widget({ widget: new Caret(name, hueOf(id)), side: 1 }).range(head);
  if (anchor === head) return [caret];
  return [caret, Decoration.mark({ class: `peer-selection ${hueOf(id)}` }).range(Math.min(anchor, head), Math.max(anchor, head))];
}

const setPeers = StateEffect.define<Peer[]>();

const peers = StateField.define<Peer[]>({
  create: () => [],
  update(all, { effects, changes, docChanged }) {
    const move = (at: number) => (at < 0 ? at : changes.mapPos(at, 1));
    const moved = docChanged ? all.map((peer) => ({ ...peer, anchor: move(peer.anchor), head: move(peer.head) })) : all;
    return effects.find((effect) => effect.is(setPeers))?.value ?? moved;
  },
  provide: (field) => EditorView.decorations.from(field, (all) => Decoration.set(all.flatMap(decorate), true)),
});

export function mountPeers({ grammar, socket, config }: Page): void {
  const { view, text } = grammar;
  grammar.extend(peers);
  const others = (id: number) => view.state.field(peers).filter((peer) => peer.id !== id);
  let faces = "";

  function show(all: Peer[]): void {
    all.sort((a, b) => a.id - b.id);
    view.dispatch({ effects: setPeers.of(all) });
    const ids = all.map(({ id }) => id).join();
    if (ids === faces) return;
    faces = ids;
    const face = ({ id, name }: Peer) => {
      const goThere = () => grammar.goTo(Math.max(0, view.state.field(peers).find((peer) => peer.id === id)?.head ?? 0));
      return h(
        "button",
        { class: `face ${hueOf(id)}`, title: name, "aria-label": `Go to ${name}`, onclick: goThere },
        [...name][0].toUpperCase(),
      );
    };
    fill(
      part("peers"),
      ...all.slice(0, shownFaces).map(face),
      all.length > shownFaces && h("span", { class: "face" }, `+${all.length - shownFaces}`),
    );
  }

  // Cursors travel as positions in the saved text.
  socket.on("peer", (peer) => {
    const changes = text.unconfirmed;
    const place = (at: number) => (peer.head < 0 ? -1 : changes.mapPos(Math.max(0, Math.min(at, changes.length))));
    show([
      ...others(peer.id),
      { id: peer.id, name: config.team ? peer.name : "another tab", anchor: place(peer.anchor), head: place(peer.head) },
    ]);
  });
  socket.on("left", ({ id }) => show(others(id)));
  socket.on("close", () => show([]));

  let told = "";
  function tell(): void {
    const { anchor, head } = view.state.selection.main;
    const cursor = `${anchor} ${head}`;
    if (!text.ready) told = "";
    if (!text.ready || !text.saved || !view.hasFocus || cursor === told) return;
    told = cursor;
    socket.send("cursor", { anchor, head });
  }
  grammar.on("update", tell);
  text.on("status", tell);
}
