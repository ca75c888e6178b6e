import { toast } from "./dom";

/** Copies a text that the page shows selected. Without HTTPS the browser leaves that to the user. */
export async function copySelected(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast("Copied.");
  } catch {
    toast("The text is selected. Copy it with the keyboard.");
  }
}
