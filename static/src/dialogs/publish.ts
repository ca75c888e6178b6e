// Shows what publishing a draft would do, and publishes that revision with the imports and lists that were shown.

import { api, ApiError } from "../lib/api";
import { type Child, fill, h, openDialog } from "../lib/dom";
import { plural, sentence } from "../lib/text";
import { badge, pending } from "../widgets/status";
import { type Behaviour, behaviourSummary, differs, errorList, type Example, exampleList } from "./behaviour";
import { changeLines, type Changes, overrideLabel } from "./changes";
import { behaviourLine, checkLine } from "./checks";
import { basesSection, type Dependent, dependentDetails } from "./family";
import { checkbox, field, problemLine } from "./form";

interface Report extends Changes {
  revision: number;
  version: number;
  unchanged: boolean;
  examples: number;
  failures: Example[];
  behaviour?: Behaviour;
  pins: string[];
  warnings: string[];
  dependents: Dependent[];
  trial: string[];
  bases?: (Report & { name: string })[];
  refusal?: string;
  hidden_dependents: number;
  needs_override: boolean;
  /** Sent back as it is. */
  checked: unknown;
}

/** Resolves with the new version's number, or with null if none was published. */
export function openPublish(name: string): Promise<number | null> {
  const message = h("input", { name: "message", maxlength: 2000, autocomplete: "off", autofocus: true, placeholder: "What changed, and why" });
  const findings = h("div", { class: "stack" });
  const override = checkbox("");
  const problem = problemLine();
  const button = h("button", { class: "btn primary" }, "Publish");
  const cancel = h("button", { class: "btn", type: "button", onclick: () => dialog.close() }, "Cancel");
  const content = h("div", { class: "stack" }, field("Message", message), findings, problem.element);
  const form = h("form", null, content, h("footer", null, override.element, h("span", { class: "spacer" }), cancel, button));
  const dialog = openDialog(`Publish ${name}`, form);
  dialog.classList.add("wide");

  const closed = new AbortController();
  let report: Report | null = null;
  let busy = false;
  const refresh = () => {
    override.element.hidden = !report?.needs_override;
    if (report) override.element.lastChild?.replaceWith(overrideLabel(report));
    button.disabled = busy || !report || Boolean(report.refusal) || (report.needs_override && !override.input.checked);
    button.textContent = report?.bases ? `Publish ${report.bases.length + 1} grammars` : report ? `Publish version ${report.version}` : "Publish";
  };
  override.input.addEventListener("change", refresh);

  const check = async () => {
    report = null;
    override.input.checked = false;
    refresh();
    fill(findings, pending("Running the examples and corpora of this grammar, and of those that use it…"));
    try {
      report = await api<Report>(`POST /grammars/${name}/check`, undefined, { signal: closed.signal });
      const refusal = report.refusal && h("p", { class: "notice error" }, sentence(report.refusal));
      const title = report.bases && h("h3", { class: "member" }, `Then ${name}, as version ${report.version}`);
      fill(findings, refusal, basesSection(report.bases ?? [], describe), title, ...describe(report));
    } catch (error) {
      const broken = error instanceof ApiError && error.diagnostics.length > 0;
      fill(findings, broken && h("p", { class: "notice error" }, "A grammar with errors cannot be published."), broken && errorList(error.diagnostics));
      if (!broken) throw error;
    }
    refresh();
  };

  const publish = async (checked: Report): Promise<number> => {
    const body = { message: message.value, override: override.input.checked, checked: checked.checked };
    try {
      const headers = { "If-Match": `"${checked.revision}"` };
      return (await api<{ version: number }>(`POST /grammars/${name}/versions`, body, { headers })).version;
    } catch (error) {
      if (!(error instanceof ApiError) || ![409, 412, 422].includes(error.status)) throw error;
      await check();
      throw error.status === 412 ? new Error("The draft or the library changed meanwhile, so it was checked again. Nothing is published yet.") : error;
    }
  };

  void problem.watch(check);
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      closed.abort();
      resolve(null);
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const checked = report;
      if (!checked) return;
      busy = true;
      refresh();
      void problem
        .watch(async () => {
          resolve(await publish(checked));
          dialog.close();
        })
        .finally(() => {
          busy = false;
          refresh();
        });
    });
  });
}

function describe(report: Report): Child[] {
  const muted = (text: string) => h("span", { class: "muted" }, text);
  const failing = report.failures.length;
  const examples = report.examples
    ? badge(failing ? "error" : "ok", failing ? `${failing} of ${report.examples} fail` : `${report.examples} of ${report.examples} pass`)
    : muted("none yet; @example lines would guard it against later changes");
  const hidden = report.hidden_dependents;
  return [
    report.unchanged && h("p", { class: "notice" }, `Nothing has changed since version ${report.latest_version}.`),
    ...report.warnings.map((warning) => h("p", { class: "notice warning" }, warning)),
    h(
      "div",
      { class: "checks" },
      ...changeLines(report),
      checkLine("Examples", examples, exampleList(report.failures), true),
      report.behaviour && behaviourLine(`Against version ${report.latest_version}`, report.behaviour, false),
      report.pins.length > 0 && checkLine("Pinned to", h("code", null, report.pins.join(", "))),
    ),
    report.dependents.length + hidden > 0 &&
      h(
        "section",
        null,
        h("h3", null, "Grammars that use it, once they take this version"),
        h(
          "div",
          { class: "checks" },
          ...report.dependents.map((d) => checkLine(d.name, behaviourSummary(d), differs(d) && dependentDetails(d, report.trial), d.breaks || d.lost > 0)),
          hidden > 0 && checkLine(plural(hidden, "other"), muted("private, and so not run")),
        ),
      ),
  ];
}
