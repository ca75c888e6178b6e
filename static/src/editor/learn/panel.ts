// The tab Learn: the selected row of the corpus, to mark. Each saved row starts learning, and brings the next.

import { fill, h, toast } from "../../lib/dom";
import { errorNotice, isCancelled, report } from "../../lib/errors";
import { hueOf } from "../../lib/hues";
import type { LabelSpan, Marks } from "../../lib/messages";
import { count } from "../../lib/text";
import type { View } from "../../views/host";
import { type Page, part } from "../page";
import "./learn.css";
import { Learner } from "./learner";
import { Marker } from "./marker";
import { openReview } from "./review";
import { learningStatus } from "./status";

/** An empty tab Corpus has its own buttons for loading rows. */
function invitation({ facts, results }: Page): HTMLElement {
  const first = facts.corpus ? "Mark" : "Load your rows as the corpus. Then mark";
  return h(
    "div",
    { class: "empty" },
    h("h2", null, "Mark a few rows, get a grammar"),
    h("p", null, `${first} the fields in about ten rows, and Espalier writes the rules.`),
    results.watch.data !== "corpus" && h("button", { class: "btn primary", "data-command": "learn.open" }, "Go to the corpus"),
  );
}

function originOf({ saved, guess, spans }: Marks): string {
  if (saved) return "as it is marked";
  if (spans.length === 0) return "mark each field in it";
  return guess ? "filled in by a guess; correct what is wrong" : "filled in; correct what is wrong";
}

class Panel {
  private readonly marker = new Marker((field) => this.hueOf(field));
  private readonly heading = h("span", { class: "spacer truncate" });
  private readonly back = h("button", { class: "btn ghost small", title: "Go back to the row before", onclick: () => this.goBack() }, "Back");
  private readonly saveButton = h("button", { class: "btn small primary", onclick: () => this.save() });
  private readonly work: HTMLElement;
  private readonly instead = h("div", { class: "instead" });
  private readonly status: ReturnType<typeof learningStatus>;

  /** The row in view. It is null while another is on its way, so that no key saves a row that nobody has seen. */
  private row: (Marks & { index: number }) | null = null;
  /** What it was asked for under. */
  private asked = "";
  /** The marks that are not saved, by row. */
  private readonly drafts = new Map<number, LabelSpan[]>();
  private trail: number[] = [];
  private busy = false;
  private wantsFocus = false;

  constructor(
    private readonly page: Page,
    private readonly learner: Learner,
    private readonly element: HTMLElement,
  ) {
    const skip = h("button", { class: "btn ghost small", title: "Go to another row without saving this one", onclick: () => this.advance(false) }, "Skip");
    this.status = learningStatus(page, learner);
    this.work = h("div", { class: "stack" }, h("div", { class: "row" }, this.heading, this.back, skip, this.saveButton), this.marker.element);
    element.classList.add("learn");
    fill(element, h("div", { class: "learn-body" }, this.instead, this.work, this.status.notes), this.status.element);

    this.marker.on("save", () => this.save());
    this.marker.on("change", () => {
      if (this.row) this.drafts.set(this.row.index, this.marker.marks);
      this.drawHeading();
    });
    learner.on("learned", () => this.row?.spans.length === 0 && this.follow(true));
    page.results.on("rows", () => this.follow());
    page.results.on("stats", (stats) => stats?.score?.pending || this.follow());
    page.socket.on("open", () => (this.asked = ""));
    let corpus = page.facts.corpus?.id;
    page.socket.on("facts", (facts) => {
      if (facts.corpus?.id !== corpus) {
        this.drafts.clear(); // its rows have other indexes
        Object.assign(this, { trail: [], row: null });
        learner.forget();
      }
      corpus = facts.corpus?.id;
      this.follow();
    });
    new ResizeObserver(() => requestAnimationFrame(() => this.follow())).observe(element); // which also tells when the tab shows
  }

  focus(): void {
    this.wantsFocus = !this.row;
    this.marker.focus();
  }

  /** A field has the colour of its column. */
  private hueOf(field: string): string {
    return hueOf([...new Set([...this.page.results.columns, ...this.marker.fields])].indexOf(field));
  }

  /** Shows the selected row. One that is in view is filled in anew only until the user begins on it. */
  private follow(anew = false): void {
    const { results, facts, socket } = this.page;
    const { index, selected, answer, stats } = results;
    const inCorpus = results.watch.data === "corpus" && facts.corpus !== null;
    if (this.element.hidden || (inCorpus && !selected && results.total + Number(!results.fresh) > 0)) return; // a row is on its way
    const asked = JSON.stringify(inCorpus ? [facts.corpus?.id, index, selected?.label?.spans, answer?.revision, stats?.score?.unchecked] : [!facts.corpus, results.watch.data]);
    if (asked === this.asked && !anew) return;
    this.asked = asked;
    this.status.element.hidden = this.status.notes.hidden = !inCorpus;
    if (!inCorpus || index === null) return this.showInstead(inCorpus ? h("p", { class: "muted" }, "Select a row of the corpus to mark it.") : invitation(this.page));
    if (this.row?.index !== index) this.row = null;
    const learned = this.learner.pending ? this.learner.result?.source : undefined;
    socket.request("marks", { index, learned }).then(
      (marks) => this.show({ ...marks, index }),
      (error) => isCancelled(error) || this.showInstead(errorNotice(error)),
    );
  }

  private showInstead(content: HTMLElement): void {
    this.page.socket.cancel("marks");
    this.row = null;
    fill(this.instead, content);
    this.instead.hidden = false;
    this.work.hidden = true;
  }

  private show(row: Marks & { index: number }): void {
    this.status.draw(row);
    if (this.row && this.marker.touched) return;
    if (!this.row) this.work.parentElement?.scrollTo(0, 0);
    this.row = row;
    this.instead.hidden = true;
    this.work.hidden = false;
    this.marker.show(row.text, this.drafts.get(row.index) ?? row.spans, row.fields);
    this.drawHeading();
    if (this.wantsFocus && !document.querySelector(":modal")) this.marker.focus();
    this.wantsFocus = false;
  }

  private drawHeading(): void {
    if (!this.row) return;
    const origin = this.drafts.has(this.row.index) ? "not saved yet" : originOf(this.row);
    fill(this.heading, h("strong", null, `Row ${count(this.row.index + 1)}`), h("span", { class: "muted" }, ` · ${origin}`));
    fill(this.saveButton, this.marker.marks.length > 0 ? "Save and next" : "Save with no marks", h("kbd", null, "↵"));
    this.saveButton.hidden = this.marker.fields.length === 0;
    this.back.hidden = this.trail.length === 0;
  }

  private save(): void {
    if (!this.saveButton.hidden) this.advance(true);
  }

  /** Goes on to a random row, or under a filter to the next that it lists. */
  private advance(saving: boolean): void {
    const { results, labeller, socket } = this.page;
    const index = this.row?.index;
    if (index === undefined || this.busy) return;
    const go = async () => {
      const { filtered } = results;
      const next = results.rowAt(results.origin + 1)?.index ?? -1;
      if (saving) {
        await labeller.change(index, 0, [{ action: "spans", spans: this.marker.marks }]);
        this.drafts.delete(index);
        void this.learner.learn();
      }
      const to = filtered ? next : await socket.request("draw", { not: index });
      Object.assign(this, { row: null, asked: "" });
      this.focus();
      if (to < 0 || to === index) {
        toast(filtered ? "That was the last row of this list." : "No other row is left to mark.");
        return this.follow();
      }
      this.trail.push(index);
      results.seek(to);
    };
    this.busy = true;
    void go().catch(report).finally(() => (this.busy = false));
  }

  private goBack(): void {
    const index = this.trail.pop();
    if (index !== undefined) this.page.results.reveal("corpus", index);
    this.focus();
  }
}

export function learning(page: Page): View {
  const { commands, facts } = page;
  const learner = new Learner(page);
  let panel: Panel | undefined;
  function open(): void {
    commands.run("view.learn");
    commands.run("data.corpus");
    part(facts.corpus ? "pane-views" : "pane-data").scrollIntoView({ block: "nearest" });
    panel?.focus();
  }
  commands.add(
    { id: "learn.open", title: "Mark rows, to learn a grammar from them", run: open },
    { id: "learn.run", title: "Learn a grammar from the marked rows", when: () => facts.corpus !== null, run: () => (open(), learner.learn()) },
    { id: "learn.cancel", title: "Cancel learning", when: () => learner.progress !== null, run: () => learner.cancel() },
    { id: "learn.review", title: "Review the learned changes…", when: () => learner.pending, run: () => learner.result && openReview(learner, learner.result) },
  );
  function mount(element: HTMLElement): () => void {
    panel = new Panel(page, learner, element);
    return () => learner.cancel();
  }
  return { id: "learn", title: "Learn", purpose: "mark rows, and get a grammar", mount };
}
