// What the routes of proposals answer.

import type { Behaviour } from "../../../dialogs/behaviour";
import type { Dependent } from "../../../dialogs/family";
import type { Listing } from "../../../lib/messages";

/** The line or row that a comment is about. */
export interface Place {
  where: string;
  number: number;
  text: string;
  grammar?: string;
}

export interface Comment {
  id: number;
  author: string;
  mine: boolean;
  created: string;
  text: string;
  on?: Place;
}

export interface Conflict {
  line: number;
  base: string;
  draft: string;
  proposal: string;
}

export interface Proposal {
  title: string;
  description: string;
  state: "open" | "merged" | "closed";
  revision: number;
  text: Listing;
  conflicts: Conflict[];
  comments: Comment[];
  /** Of an open one: the draft as it is, and with the change made. */
  base?: string;
  source?: string;
}

export interface Results {
  behaviour: Behaviour;
  dependents: Dependent[];
  hidden_dependents: number;
  as_proposed: boolean;
}
