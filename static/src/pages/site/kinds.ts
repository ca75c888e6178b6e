/** What a grammar can use. */
export type Kind = "grammar" | "list" | "standard";

/** Where a link to it leads. */
export function linkTo(kind: Kind, name: string): string {
  return { grammar: `/g/${name}/imports`, list: `/api/v1/lists/${name}`, standard: `/${name}` }[kind];
}
