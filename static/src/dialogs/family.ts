// What the check before publishing says of other grammars: the drafts that go with this one, and those that use it.

import { addressOf, type Spot } from "../lib/address";
import { type Child, h } from "../lib/dom";
import { type Behaviour, behaviourDetails, spotOf } from "./behaviour";

export interface Dependent extends Behaviour {
  name: string;
  /** The one that was run; 0 for the draft. */
  version: number;
  breaks: boolean;
}

interface Base {
  name: string;
  version: number;
}

/** Lists the imported drafts that are published first, each with its own findings. */
export function basesSection<T extends Base>(bases: T[], describe: (base: T) => Child[]): Child {
  const entry = (base: T, index: number) =>
    h(
      "div",
      { class: "stack" },
      h("h3", { class: "member" }, index === 0 ? "First " : "Then ", h("a", { href: addressOf(base.name), target: "_blank" }, base.name), `, as version ${base.version}`),
      ...describe(base),
    );
  return (
    bases.length > 0 &&
    h(
      "section",
      { class: "stack" },
      h("p", { class: "notice" }, `It imports ${bases.length > 1 ? "drafts that have" : "a draft that has"} changed. All are published together, or none.`),
      ...bases.map(entry),
    )
  );
}

/** A dependent's differences, with links that open it on the drafts that were checked, in another tab. */
export function dependentDetails(dependent: Dependent, trial: string[]): HTMLElement {
  const address = (spot: Spot) => {
    const plain = addressOf(`${dependent.name}@${dependent.version || "draft"}`, spot);
    return `${plain}${plain.includes("?") ? "&" : "?"}on=${trial.join(",")}`;
  };
  const open = h("a", { class: "btn small", href: address(firstBreak(dependent)), target: "_blank" }, `Open ${dependent.name} on this draft`);
  return h("div", null, h("p", { class: "open-dependent" }, open), behaviourDetails(dependent, address));
}

function firstBreak({ after_errors: errors, examples, rows }: Behaviour): Spot {
  const line = errors?.at(0)?.line ?? examples.find((example) => example.failure)?.line;
  const row = rows.find(({ where }) => where !== "example") ?? rows.at(0);
  return { ...(row && spotOf(row)), ...(line && { line }) };
}
