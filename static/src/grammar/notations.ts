// The other ways to write a grammar.

import { notations } from "../lib/messages";

export const grammarExtensions = notations.flatMap(({ extensions }) => extensions);

const espLine = /^[ \t]*(?:\[[^\][\s]+\][ \t]*\+?=[ \t]|@[a-z]+ )/m;
const wrapped = /^(?:(?:\w+ *= *)?re\.compile\(|r["']|\(\?[a-z]*x[a-z]*\))/;
const abnfRule = /^[ \t]*[A-Za-z][\w-]*[ \t]*=\/?(?!>)/m;
const abnfSign = /["/;]|%[xdb]\w|\*[\w(]|\b\d*(?:ALPHA|DIGIT|HEXDIG)\b/;
const regexSign = /\\[dwsbpDWS.]|\(\?|\[\^|\[\w-\w|^\/?\^|\.[*+]/;
const regexOnlySign = /\\[dwsDWS]|\(\?/;

/** Names the notation that a pasted text seems to be in, if that is ABNF or a regular expression. */
export function guessNotation(pasted: string): "abnf" | "regex" | null {
  const text = pasted.trim();
  if (wrapped.test(text)) return "regex";
  if (espLine.test(text)) return null;
  const oneLine = !/[\r\n]/.test(text);
  if (oneLine && /^(?:[|#`"]|@\w+\()|=>|`.+`/.test(text) && !/^["#][^ `]*$/.test(text)) return null;
  if (abnfRule.test(text) && abnfSign.test(text) && !(oneLine && regexOnlySign.test(text))) return "abnf";
  return oneLine && regexSign.test(text) ? "regex" : null;
}
