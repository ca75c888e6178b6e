// Lets the pane around a drawing fill the window. As a popover it lies above the
// page whatever its ancestors' styles are, and stays where it is in the document.

import { iconButton } from "../../widgets/icons";

let leave: (() => void) | null = null;

/** Puts the pane back, if one fills the window. */
export function leaveWindow(): void {
  leave?.();
}

export function toggleWindow(drawing: HTMLElement): void {
  if (leave) return leave();
  const pane = drawing.closest<HTMLElement>(".pane") ?? drawing;
  const close = iconButton("cross", "Leave the full window", leaveWindow, "Esc");
  close.classList.add("window-close");
  const listening = new AbortController();
  const isAside = (target: EventTarget | null): boolean => target instanceof Element && target.closest("dialog, [popover]:not(.fills-window)") !== null;
  const options = { signal: listening.signal };
  document.addEventListener("keydown", (event) => event.key === "Escape" && !event.defaultPrevented && !isAside(event.target) && leaveWindow(), options);
  // What has the focus must show.
  document.addEventListener("focusin", ({ target }) => !pane.contains(target as Node) && !isAside(target) && leaveWindow(), options);
  leave = () => {
    leave = null;
    listening.abort();
    const focused = document.activeElement === close ? pane.querySelector<HTMLElement>(".view:not([hidden]) .stage-surface") : document.activeElement;
    close.remove();
    pane.popover = null;
    pane.classList.remove("fills-window");
    if (focused instanceof HTMLElement) focused.focus();
  };
  pane.classList.add("fills-window");
  pane.append(close);
  pane.popover = "manual";
  pane.showPopover();
}
