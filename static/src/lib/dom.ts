// Building blocks for pages. Strings always become text nodes, never markup.

export type Child = Node | string | number | null | undefined | false;

type Listeners = { [K in keyof HTMLElementEventMap as `on${K}`]?: (event: HTMLElementEventMap[K]) => void };

/**
 * Attributes, and listeners under names such as `onclick`. True gives an empty
 * attribute and false none. The content security policy refuses a `style`
 * attribute: set `element.style` instead.
 */
type Attributes = Listeners & { [name: string]: unknown };

/** Makes an element: `h("button", { class: "btn", onclick: save }, "Save")`. */
export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes | null = null,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value as EventListener);
    else if (value === true) element.setAttribute(name, "");
    else if (typeof value === "string" || typeof value === "number") element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

export function svg<K extends keyof SVGElementTagNameMap>(tag: K, attributes: Record<string, string | number> = {}): SVGElementTagNameMap[K] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/** Replaces an element's children, skipping those that are null, undefined or false. */
export function fill(element: Element, ...children: Child[]): void {
  const shown = children.filter((child) => child != null && child !== false);
  element.replaceChildren(...shown.map((child) => (typeof child === "number" ? String(child) : child)));
}

/**
 * Makes a double click on a button count once. Disabling the button is not
 * enough: its work may be over, or another button in its place, by the second click.
 */
export function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail > 1 && event.target instanceof Element && event.target.closest("button")) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}

/** Shows a modal dialog, which leaves the page when it closes. */
export function openDialog(title: string, ...content: Child[]): HTMLDialogElement {
  const close = h("button", { class: "btn ghost icon", type: "button", "aria-label": "Close" }, "×");
  const dialog = h("dialog", { "aria-label": title, tabindex: -1 }, h("header", null, h("h2", null, title), close), ...content);
  close.addEventListener("click", () => dialog.close());
  dialog.addEventListener("close", () => dialog.remove());
  dialog.addEventListener("click", ignoreSecondClick, { capture: true });
  document.body.append(dialog);
  dialog.showModal();
  if (document.activeElement === close) dialog.focus(); // so that Enter does not close what has just opened
  return dialog;
}

/** Shows a brief message. Errors stay longer. */
export function toast(message: string, kind: "info" | "error" = "info", action?: { title: string; run: () => void }): void {
  const tray = document.querySelector(".toasts") ?? document.body.appendChild(h("div", { class: "toasts", popover: "manual" }));
  const note = h(
    "div",
    { class: `toast ${kind}`, role: kind === "error" ? "alert" : "status", onclick: () => note.remove() },
    message,
    action && h("button", { class: "btn small", onclick: action.run }, action.title),
  );
  tray.append(note);
  if (tray instanceof HTMLElement) {
    // Showing it again puts it above any open dialog.
    tray.hidePopover();
    tray.showPopover();
  }
  setTimeout(() => note.remove(), kind === "error" || action ? 9000 : 3500);
}

/** What lets CodeMirror add its styles under the content security policy. */
export const nonce = document.querySelector<HTMLMetaElement>("meta[name=csp-nonce]")?.content ?? "";
