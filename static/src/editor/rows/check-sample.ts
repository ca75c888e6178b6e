// "Check a sample": a verdict on each of some random rows, and what that says of the whole corpus.

import { problemLine } from "../../dialogs/form";
import { type Child, fill, h, openDialog } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { Accuracy, SpotCheck, SpotRow, VerdictRequest } from "../../lib/messages";
import { count, oneLine, plural, sentence } from "../../lib/text";
import type { Page } from "../page";
import { drawRemarks, mistakesOf } from "./remarks";
import { wholeText } from "./row-dialog";

type Action = VerdictRequest["action"];

/** The check pauses after so many rows, so that nobody need stop where the figure pleases. */
const round = 50;

/** More fields are shown in two columns, so that none is out of sight. */
const fewFields = 5;

const keys: Record<string, Action> = { y: "right", n: "wrong", backspace: "undo" };

/** Rounds outwards, so that the interval is never narrower than it should be. */
const interval = ({ low, high }: Accuracy) => `${Math.floor(low)}–${Math.ceil(high)}%`;

function share({ accuracy }: Accuracy): string {
  return `${accuracy % 100 === 0 ? accuracy : Math.max(1, Math.min(99, Math.round(accuracy)))}%`;
}

function scale({ accuracy, low, high }: Accuracy): HTMLElement {
  const [range, point] = [h("span", { class: "range" }), h("span", { class: "point" })];
  Object.assign(range.style, { left: `${low}%`, right: `${100 - high}%` });
  point.style.left = `${accuracy}%`;
  return h("div", { class: "scale", "aria-hidden": "true" }, range, point);
}

function estimate({ all, matched, total, changed }: SpotCheck): Child[] {
  if (all.checked === 0) return [h("p", { class: "muted" }, `The rows are drawn at random from all ${count(total)}. The estimate narrows with each verdict.`)];
  const whole = all.checked === total;
  const basis = whole ? `${count(all.right)} of all ${plural(total, "row")}` : `${count(all.right)} of ${plural(all.checked, "random row")}`;
  const headline = h("strong", null, `${share(all)} ${changed > 0 ? "were right" : "right"}`);
  const some = matched.checked > 0 && matched.checked < all.checked;
  return [
    h("p", null, headline, whole ? "" : ` ${interval(all)}, with 95% confidence`),
    !whole && scale(all),
    h("p", { class: "muted" }, `${basis}.`, some && ` Of the ${count(matched.checked)} that match, ${share(matched)}${whole ? "" : ` (${interval(matched)})`}.`),
  ];
}

function result({ row, columns, fields }: SpotRow): Child[] {
  const lines = fields.map(({ name, values, more }) =>
    h(
      "tr",
      null,
      h("th", { scope: "row", class: columns.includes(name) ? `capture ${hueOf(columns.indexOf(name))}` : "" }, name),
      h("td", { class: "mono" }, values.map(oneLine).join(", "), !!more && h("span", { class: "muted" }, ` and ${count(more)} more`)),
    ),
  );
  const empty = fields.filter(({ values }) => values.length === 0).map(({ name }) => name).join(", ");
  const filled = lines.filter((_, i) => fields[i].values.length > 0);
  const half = Math.max(fewFields, Math.ceil(filled.length / 2));
  const table = (rows: HTMLElement[]) => h("table", { class: "table" }, h("tbody", null, ...rows));
  return [
    wholeText(row, row.text, columns),
    row.clipped && h("small", { class: "muted" }, "Only the beginning of this row is shown."),
    row.status === "no_match" && h("p", null, "No match. That is right only if the row has nothing to find."),
    row.message && h("p", { class: "notice warning" }, sentence(row.message)),
    row.label?.verdict === "wrong" && h("p", { class: "disagrees" }, "Its label disagrees. ", ...drawRemarks(mistakesOf(row))),
    filled.length > 0 && h("div", { class: "halves" }, table(filled.slice(0, half)), filled.length > half && table(filled.slice(half))),
    row.status === "match" && empty !== "" && h("p", { class: "muted truncate", title: empty }, `Empty: ${empty}`),
  ];
}

function outdated({ changed, all }: SpotCheck, canEdit: boolean): HTMLElement {
  const text =
    `The grammar has changed since, and ${count(changed)} of these ${plural(all.checked, "row")} ${changed === 1 ? "has another result" : "have other results"}. ` +
    "A grammar does better on the rows that it was improved on, so only a new sample can tell how right it is now.";
  return h("p", { class: "notice warning" }, text, canEdit && " Your verdicts stay as labels.");
}

function checkSample({ socket, config }: Page): void {
  const problem = problemLine();
  const heading = h("h3");
  const stage = h("div", { class: "stack asked", tabindex: 0, role: "group", "aria-label": "The row to check", autofocus: true });
  const figures = h("div", { class: "stack estimate", role: "status" });
  const footer = h("footer");
  const dialog = openDialog("Check a sample", h("div", { class: "stack" }, heading, stage, problem.element, figures), footer);
  dialog.classList.add("check-sample");
  let check: SpotCheck | undefined;
  /** How many rows had been checked when the user chose to go on. */
  let resumed = 0;
  let busy = false;

  const awaited = (): SpotRow | undefined => {
    const paused = !check || !config.canEdit || (check.all.checked % round === 0 && check.all.checked !== resumed);
    return paused ? undefined : check?.next;
  };
  const button = (title: string, onclick: () => unknown, kind = "", key = "") => h("button", { class: `btn ${kind}`, onclick }, title, key && h("kbd", null, key));

  function draw(now: SpotCheck): void {
    const { checked } = now.all;
    const next = awaited();
    const more = Math.min(round, now.size - checked);
    const back = config.canEdit && now.undoable && now.changed === 0 && button("Back", () => act("undo"), "ghost", "⌫");
    const gap = h("span", { class: "spacer" });
    heading.hidden = !next;
    stage.hidden = !next && now.changed === 0;
    dialog.classList.toggle("asking", !!next);
    fill(figures, ...(now.id === 0 ? [h("p", null, "Nobody has checked a sample of this corpus.")] : estimate(now)));
    if (next) {
      const goal = Math.min(now.size, round * (Math.floor(checked / round) + 1));
      fill(heading, "Is this result right?", h("span", { class: "muted" }, `${checked + 1} of ${goal} · row ${count(next.row.index + 1)}`));
      fill(stage, ...result(next));
      const right = button("Right", () => act("right"), "primary", "Y");
      right.toggleAttribute("disabled", !!next.row.message);
      fill(footer, back, gap, button("Wrong", () => act("wrong"), "", "N"), right);
      stage.scrollTop = 0;
      return stage.focus();
    }
    fill(stage, now.changed > 0 && outdated(now, config.canEdit));
    const resume = () => ((resumed = checked), draw(now));
    const again = config.canEdit && button("Draw a new sample", () => act("draw"), now.changed > 0 ? "primary" : "");
    const done = button("Done", () => dialog.close(), now.changed > 0 ? "" : "primary");
    fill(footer, back, gap, ...(now.changed > 0 ? [done, again] : [again, config.canEdit && now.next && button(`Check ${more} more`, resume), done]));
    (footer.lastElementChild as HTMLElement).focus();
  }

  /** A key that comes while the next row is on its way is dropped: it would judge a row that nobody has seen. */
  async function act(action?: Action): Promise<void> {
    if (busy) return;
    busy = true;
    await problem.watch(async () => {
      try {
        const seen = check && action && { action, id: check.id, checked: check.all.checked, revision: check.revision };
        check = await (seen ? socket.request("verdict", seen) : socket.request("spot", {}));
        if (action === "draw" || action === "undo" || check.all.checked === 0) resumed = check.all.checked;
      } catch (error) {
        if (check) check = await socket.request("spot", {}); // the grammar or the sample may have changed
        throw error;
      }
    });
    busy = false;
    if (check?.id === 0 && config.canEdit && !action) return act("draw");
    if (check) draw(check);
    else fill(stage);
  }

  dialog.addEventListener("keydown", (event) => {
    const command = event.ctrlKey || event.metaKey;
    const action = command ? event.key === "z" && "undo" : !event.altKey && keys[event.key.toLowerCase()];
    const possible = action === "undo" ? config.canEdit && check?.undoable && check.changed === 0 : awaited();
    if (!action || !possible) return;
    event.preventDefault();
    if (!event.repeat) void act(action);
  });
  fill(stage, h("p", { class: "row muted" }, h("span", { class: "spinner" }), "Drawing rows…"));
  void act();
}

export function addSampleCommand(page: Page): void {
  const when = () => page.results.watch.data === "corpus" && page.facts.corpus !== null;
  page.commands.add({ id: "labels.sample", title: "Check a sample, to estimate how many rows are right…", when, run: () => checkSample(page) });
}
