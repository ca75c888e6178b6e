// The quick fix for a result that depends on a locale which the grammar does not state.

/** The browser's language. Chromium can say en-US@posix. */
export const browserLocale = navigator.language.split("@")[0] || "en";

export const localeFixTitle = `Add @locale ${browserLocale}`;

/** Whether the message of a row or an example says that it has two readings. */
export function needsLocale(message: string | undefined): boolean {
  return message?.endsWith("--locale or @locale") ?? false;
}
