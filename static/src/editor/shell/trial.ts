// The notice on a page that runs its grammar on another's draft, in place of the versions that it imports.

import { addressOf } from "../../lib/address";
import { h } from "../../lib/dom";
import { type Page, part } from "../page";

export function mountTrial({ config }: Page): void {
  const draft = new URL(config.socket, location.href).searchParams.get("on")?.split(",")[0];
  if (!draft) return;
  const name = draft.split("@")[0];
  const stop = () => {
    const here = new URL(location.href);
    here.searchParams.delete("on");
    location.assign(here);
  };
  const link = h("a", { href: addressOf(encodeURIComponent(name)) }, draft);
  const text = h("span", null, "This page runs on ", link, `, in place of the version of ${name} that the grammar imports.`);
  part("banner").after(h("aside", { class: "notice trial", "aria-label": "Trial" }, text, h("button", { class: "btn small", onclick: stop }, "Stop")));
}
