// How the tabs tell of a match whose value cannot be computed.

import type { Failure } from "../lib/messages";
import { sentence } from "../lib/text";
import { clip } from "./drawing/measure";
import { where } from "./drawing/scene";
import type { TreeOptions } from "./drawing/trees";

export function failureText({ expression, message }: Failure): string {
  if (!expression) return sentence(message);
  return sentence(`The value of [${expression.name}] on ${where(expression)} fails for “${clip(expression.refused, 40)}”: ${expression.error}`);
}

/** Makes the node that fails stand out in the best tree. */
export function markFailure(failure: Failure): TreeOptions {
  return { first: failure.node, tone: (node) => (node === failure.node ? "bad strong" : undefined), remark: (node) => node === failure.node && failureText(failure) };
}
