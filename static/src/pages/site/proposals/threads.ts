// A proposal's comments. Each stands under its line or row, or in the discussion if that is not shown.

import { problemLine } from "../../../dialogs/form";
import { api } from "../../../lib/api";
import { h } from "../../../lib/dom";
import { report } from "../../../lib/errors";
import { keepOnReload } from "../../../lib/unsent";
import type { Comment, Place } from "./types";

/** The server keeps so many code points of a place's text. */
const longestQuote = 600;

interface Spot {
  place: Place;
  row: HTMLTableRowElement;
  button: HTMLElement;
  /** Made when it is first needed. */
  thread?: { row: HTMLElement; list: HTMLElement };
}

/** A comment that is being written. */
interface Draft {
  on?: Place;
  text: HTMLTextAreaElement;
  form: HTMLElement;
}

const keyOf = ({ grammar = "", where, text }: Place) => JSON.stringify([grammar, where, [...text.slice(0, 2 * longestQuote)].slice(0, longestQuote).join("")]);

function nameOf({ grammar, where, number }: Place): string {
  const names: Record<string, string> = { before: "removed line", after: "line", example: "the example on line", corpus: "row" };
  return `${names[where] ?? where} ${number}${grammar ? ` of ${grammar}` : ""}`;
}

export class Threads {
  readonly discussion: HTMLElement;
  private readonly general = h("div", { class: "thread" });
  private readonly spots = new Map<string, Spot[]>();
  private readonly drafts = new Set<Draft>();

  constructor(
    private readonly route: string,
    private comments: Comment[],
    private readonly writable: boolean,
  ) {
    this.discussion = h("div", { class: "stack" }, this.general);
    const kept = keepOnReload("comments", () => this.unsent) ?? [];
    for (const { on, text } of kept) this.begin(on).text.value = text;
    if (writable && kept.every(({ on }) => on)) this.begin();
  }

  get unsent(): { on?: Place; text: string }[] {
    return [...this.drafts].map(({ on, text }) => ({ on, text: text.value })).filter(({ text }) => text.trim() !== "");
  }

  /** Lets a row of a table take comments. They show at the next `draw`. */
  attach(place: Place, row: HTMLTableRowElement): void {
    const label = `Comment on ${nameOf(place)}`;
    const button = h("button", { class: "btn ghost small comment-on", type: "button", "aria-label": label, onclick: () => this.compose(spot) }, "Comment");
    const spot: Spot = { place, row, button };
    if (this.writable) row.lastElementChild?.prepend(button);
    const key = keyOf(place);
    this.spots.set(key, [...(this.spots.get(key) ?? []), spot]);
  }

  draw(): void {
    const all = [...this.spots.values()].flat();
    for (const list of [this.general, ...all.map((spot) => spot.thread?.list)]) list?.replaceChildren();
    for (const comment of this.comments) {
      const spot = comment.on && this.nearest(comment.on);
      (spot ? this.threadOf(spot).list : this.general).append(this.show(comment, spot ? undefined : comment.on));
    }
    for (const { on, form } of this.drafts) {
      const spot = on && this.nearest(on);
      const list = spot ? this.threadOf(spot).list : this.general;
      if (form.parentNode !== list.parentNode) list.after(form);
    }
    for (const { thread } of all) if (thread) thread.row.hidden = !thread.list.nextSibling && !thread.list.hasChildNodes();
  }

  private nearest(place: Place): Spot | undefined {
    const distance = (spot: Spot) => Math.abs(spot.place.number - place.number);
    const shown = this.spots.get(keyOf(place))?.filter((spot) => spot.row.isConnected);
    return shown?.sort((a, b) => distance(a) - distance(b))[0];
  }

  private threadOf(spot: Spot): NonNullable<Spot["thread"]> {
    if (!spot.thread) {
      const list = h("div", { class: "thread" });
      spot.thread = { list, row: h("tr", { class: "thread-row" }, h("td", { colspan: spot.row.cells.length }, list)) };
      spot.row.after(spot.thread.row);
    }
    return spot.thread;
  }

  private compose(spot: Spot): void {
    const { text } = [...this.drafts].find(({ on }) => on && this.nearest(on) === spot) ?? this.begin(spot.place);
    this.draw();
    text.focus();
  }

  /** Its form shows at the next `draw`. */
  private begin(on?: Place): Draft {
    const close =
      on &&
      (() => {
        this.drafts.delete(draft);
        form.remove();
        this.draw();
        this.nearest(on)?.button.focus();
      });
    const label = on ? `Your comment on ${nameOf(on)}` : "Your comment";
    const text = h("textarea", { rows: 2, required: true, maxlength: 10_000, "aria-label": label, placeholder: label });
    const [problem, send] = [problemLine(), h("button", { class: "btn" }, "Add comment")];
    const cancel = close && h("button", { class: "btn ghost", type: "button", onclick: close }, "Cancel");
    const form = h("form", { class: "comment-form" }, text, problem.element, h("div", { class: "row" }, send, cancel));
    text.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && !send.disabled) form.requestSubmit();
      if (event.key === "Escape" && text.value === "") close?.();
    });
    const add = async () => {
      await this.change(`POST ${this.route}/comments`, { text: text.value, on });
      text.value = "";
      close?.();
    };
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      send.disabled = true;
      void problem.watch(add).finally(() => (send.disabled = false));
    });
    const draft: Draft = { on, text, form };
    this.drafts.add(draft);
    return draft;
  }

  private async change(route: string, body?: unknown): Promise<void> {
    this.comments = (await api<{ comments: Comment[] }>(route, body)).comments;
    this.draw();
  }

  private show({ id, author, mine, created, text }: Comment, on?: Place): HTMLElement {
    const time = new Date(created).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    const remove = () => void this.change(`DELETE ${this.route}/comments/${id}`).catch(report);
    return h(
      "article",
      { class: "comment" },
      h(
        "header",
        { class: "row" },
        h("strong", null, author),
        h("span", { class: "muted spacer" }, h("time", { datetime: created }, time), on && `, on ${nameOf(on)}`),
        mine && this.writable && h("button", { class: "btn ghost small", type: "button", onclick: remove }, "Delete"),
      ),
      on && h("blockquote", null, h("code", null, on.text)),
      h("p", null, text),
    );
  }
}
