// Generated from the Go types in web/internal/protocol, which has their comments. DO NOT EDIT.
// To generate it again: go test ./web/internal/protocol -update

export type DocumentName = "source" | "samples";

export type DataName = "samples" | "corpus";

export type Filter = "all" | "matched" | "guess" | "unmatched" | "ambiguous" | "limit" | "gained" | "lost" | "changed" | "tree" | "right" | "wrong" | "unchecked" | "better" | "worse";

export type OrderName = "row" | "text" | "column" | "trees" | "matches" | "confidence" | "doubt";

export type Status = "match" | "no_match" | "limit" | "error" | "pending";

export interface Notices {
  ping: Record<string, never>;
  cancel: Record<string, never>;
  cursor: Cursor;
  samples: Samples;
  watch: Watch;
  source: Source;
  push: Push;
}

export interface Cursor {
  anchor: number;
  head: number;
}

export interface Samples {
  texts: string[];
  watch: Watch;
}

export interface Watch {
  serial: number;
  data: DataName;
  filter: Filter;
  search: string;
  value?: ValueFilter;
  group: string;
  error?: string;
  order?: Order;
  offset: number;
  count: number;
  selected: number;
}

export interface ValueFilter {
  set: boolean;
  column: string;
  value: string;
}

export interface Order {
  by: OrderName;
  column?: string;
  descending?: boolean;
}

export interface Source {
  revision: number;
  text?: string;
  changes?: unknown;
}

export interface Push {
  doc: DocumentName;
  version: number;
  seq: number;
  changes: unknown;
}

export interface Requests {
  text: { body: TextRequest; result: string };
  view: { body: ViewRequest; result: unknown };
  edit: { body: EditRequest; result: unknown };
  refactor: { body: RefactorRequest; result: Refactored };
  values: { body: ValuesRequest; result: ColumnValues[] };
  line: { body: LineRequest; result: string };
  fields: { body: FieldsRequest; result: RowValues };
  causes: { body: Record<string, never>; result: Causes };
  generate: { body: GenerateRequest; result: string[] };
  export: { body: ExportRequest; result: Exported };
  preview: { body: ExportRequest; result: Preview };
  suggest: { body: SuggestRequest; result: Group[] };
  label: { body: LabelRequest; result: Relabelled };
  spot: { body: Record<string, never>; result: SpotCheck };
  verdict: { body: VerdictRequest; result: SpotCheck };
  marks: { body: MarksRequest; result: Marks };
  draw: { body: DrawRequest; result: number };
  learn: { body: Record<string, never>; result: Learned };
  merge: { body: MergeRequest; result: Merged };
  pin: { body: BaselineRequest; result: Record<string, never> };
  now: { body: NowRequest; result: Record<string, never> };
  recover: { body: RecoverRequest; result: Record<DocumentName, number> };
}

export interface TextRequest {
  index: number;
}

export interface ViewRequest {
  kind: string;
  params: unknown;
  text?: string;
  index?: number;
}

export interface EditRequest {
  action: string;
  offset?: number;
  file?: string;
  line?: number;
  name?: string;
  text?: string;
  now?: string;
}

export interface RefactorRequest {
  from: number;
  to: number;
  action: "rename" | "extract" | "inline" | "move";
  name: string;
  confirm?: string;
}

export interface Refactored {
  plan: Plan;
  made: boolean;
  edits: Edit[];
}

export interface Plan {
  changes: DraftChange[];
  notes: string[];
  risks: string[];
  digest: string;
}

export interface DraftChange {
  grammar: string;
  new: boolean;
  hunks: Hunk[];
  more: number;
}

export interface Hunk {
  line: number;
  before: string;
  after: string;
}

export interface Edit {
  from: number;
  to: number;
  insert: string;
}

export interface ValuesRequest {
  columns: string[];
}

export interface ColumnValues {
  column: string;
  distinct: number;
  partial: boolean;
  values: ValueCount[];
}

export interface ValueCount {
  value: string;
  rows: number;
}

export interface LineRequest {
  line: number;
  revision: number;
}

export interface FieldsRequest {
  index: number;
}

export interface RowValues {
  got: Record<string, string[]>;
  expected: Record<string, string[]>;
  idle: string[];
}

export interface Causes {
  causes: Cause[];
  total: number;
  examined: number;
  ambiguous: number;
}

export interface Cause {
  group: string;
  ways: Way[];
  rows: number;
  example: number;
  before: string;
  piece: string;
  after: string;
}

export interface Way {
  file: string;
  line: number;
  rule: string;
}

export interface GenerateRequest {
  count: number;
  seed: number;
}

export interface ExportRequest {
  format: string;
  per_match?: boolean;
  subject?: string;
  base?: string;
  select?: string[];
  filtered?: boolean;
}

export interface Exported {
  token: string;
  rows: number;
  matched: number;
  failed: number;
  problem: string;
}

export interface Preview {
  text: string;
  columns: string[];
  usual: string[];
  others: string[];
}

export interface SuggestRequest {
  sample?: boolean;
}

export interface Group {
  name: string;
  title: string;
  wrong: boolean;
  rows: number;
  sample?: number;
  examples: string[];
  suggestions: Suggestion[];
}

export interface Suggestion {
  rank: number;
  title: string;
  fixes: number;
  changes: number;
  doubt?: string;
  edits: Edit[];
  previews: RowPreview[];
  gain?: Gain;
  question?: Question;
}

export interface RowPreview {
  text: string;
  change: "gained" | "lost" | "changed" | "tree";
  before: string;
  after: string;
  fields?: FieldChange[];
  trend?: "better" | "worse";
}

export interface FieldChange {
  match?: number;
  name: string;
  before: string;
  after: string;
}

export interface Gain {
  f1_before: number;
  f1: number;
  better: number;
  worse: number;
}

export interface Question {
  word: string;
  like: Like[];
  from: number;
  to: number;
  before: string;
  after: string;
}

export interface Like {
  words: string[];
  value: string;
  edits: Edit[];
}

export interface LabelRequest {
  index: number;
  revision: number;
  corpus?: number;
  action: "confirm" | "rest" | "wrong" | "cell" | "span" | "spans" | "unset" | "set";
  field?: string;
  values?: string[];
  start?: number;
  end?: number;
  spans?: LabelSpan[];
  label?: Label;
}

export interface LabelSpan {
  label: string;
  start: number;
  end: number;
}

export interface Label {
  spans?: LabelSpan[];
  values?: Record<string, string[]>;
  partial?: boolean;
  rejected?: Record<string, string[]>;
  drawn?: boolean;
}

export interface Relabelled {
  before?: Label;
}

export interface SpotCheck {
  id: number;
  revision: number;
  total: number;
  size: number;
  undoable: boolean;
  all: Accuracy;
  matched: Accuracy;
  changed: number;
  next?: SpotRow;
}

export interface Accuracy {
  checked: number;
  right: number;
  accuracy: number;
  low: number;
  high: number;
}

export interface SpotRow {
  row: Row;
  columns: string[];
  fields: FieldValues[];
}

export interface Row {
  index: number;
  text: string;
  now?: string;
  offset?: number;
  clipped?: boolean;
  status: Status;
  message?: string;
  ambiguous?: boolean;
  guess?: boolean;
  change?: "gained" | "lost" | "changed" | "tree";
  difference?: Difference;
  effect?: "better" | "worse";
  label?: RowLabel;
  matches?: RowMatch[];
  cells?: string[];
  cuts?: CellCut[];
  match_count?: number;
  change_count?: number;
  capture_count?: number;
  trees?: string;
  confidence?: number;
}

export interface Difference {
  change: "gained" | "lost" | "changed" | "tree";
  before: string;
  after: string;
  fields?: FieldChange[];
  trend?: "better" | "worse";
}

export interface RowLabel {
  verdict?: "right" | "wrong";
  mistakes: RowMistake[];
  mistake_count: number;
  spans: LabelSpan[];
  values: Record<string, string[]>;
  open: string[];
}

export interface RowMistake {
  kind: string;
  field: string;
  other?: string;
  expected: string;
  got: string;
  title: string;
}

export interface RowMatch {
  start: number;
  end: number;
  captures?: RowCapture[];
}

export interface RowCapture {
  start: number;
  end: number;
  column: number;
}

export interface CellCut {
  column: number;
  shown: number;
  total: number;
  unit: "values" | "characters";
}

export interface FieldValues {
  name: string;
  values: string[];
  more?: number;
}

export interface VerdictRequest {
  action: "draw" | "right" | "wrong" | "undo";
  id: number;
  checked: number;
  revision: number;
}

export interface MarksRequest {
  index: number;
  learned?: string;
}

export interface Marks {
  text: string;
  spans: LabelSpan[];
  saved: boolean;
  guess: boolean;
  fields: string[];
  marked: number;
  empty: number;
}

export interface DrawRequest {
  not: number;
}

export interface Learned {
  source: string;
  marked: number;
  right: number;
  estimate: number | null;
  tried: number;
  guesses: number;
  unmatched: number;
  notes: LearnedNote[];
}

export interface LearnedNote {
  kind: string;
  message: string;
  field?: string;
  rows?: number[];
}

export interface MergeRequest {
  learned: string;
}

export interface Merged {
  revision: number;
  source: string;
  listing: Listing;
  first: boolean;
  own: number;
  labelled: number;
  before: number;
  after: number;
  problem: string;
}

export interface Listing {
  added: number;
  removed: number;
  authors: string[];
  lines: Line[];
  omitted: number;
}

export interface Line {
  before: number;
  after: number;
  text: string;
  authors?: string[];
}

export interface BaselineRequest {
  drop?: boolean;
}

export interface NowRequest {
  now: string;
}

export interface RecoverRequest {
  client: string;
}

export interface ServerMessages {
  facts: Facts;
  reset: Reset;
  update: Update;
  saved: Saved;
  refused: Refused;
  peer: Peer;
  left: Left;
  compiled: Compiled;
  examples: Examples;
  rows: Rows;
  stats: Stats;
  reply: Reply;
  progress: Progress;
  problem: Problem;
  pong: Record<string, never>;
}

export interface Facts {
  name: string;
  file: string;
  latest: number;
  corpus: CorpusInfo | null;
  baseline: string;
  pinned: boolean;
  now: string;
}

export interface CorpusInfo {
  id: number;
  file: number;
  name: string;
  rows: number;
  format: string;
  encoding: string;
  sheet: string;
  delimiter: string;
  header_row: number;
  records: string;
  record_start: string;
  json_path: string;
  column: string;
  more_columns: string[];
  now_column: string;
  input: string;
}

export interface Reset {
  doc: DocumentName;
  version: number;
  seq: number;
  text: string;
  missed?: unknown[];
}

export interface Update {
  doc: DocumentName;
  version: number;
  changes: unknown;
}

export interface Saved {
  doc: DocumentName;
  version: number;
  seq: number;
}

export interface Refused {
  doc: DocumentName;
  seq: number;
  error: string;
}

export interface Peer {
  id: number;
  name: string;
  anchor: number;
  head: number;
}

export interface Left {
  id: number;
}

export interface Compiled {
  revision: number;
  ok: boolean;
  diagnostics: Diagnostic[];
  errors: number;
  warnings: number;
  hints: number;
  settings: Settings;
  milliseconds: number;
  failure: string;
  newer: Newer[];
  obstacle?: Obstacle;
}

export interface Diagnostic {
  severity: string;
  code: string;
  file: string;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
  message: string;
}

export interface Settings {
  reads_now: boolean;
  root: string;
  mode: string;
  tokenizer: string;
  input: string;
}

export interface Newer {
  source: string;
  list: boolean;
  name: string;
  version: number;
  latest: number;
}

export interface Obstacle {
  file: string;
  line: number;
  reason: string;
}

export interface Examples {
  revision: number;
  results: Example[];
}

export interface Example {
  line: number;
  failure: string;
}

export interface Rows {
  serial: number;
  revision: number;
  total: number;
  offset: number;
  columns: string[];
  fields: Field[];
  rows: Row[];
  selected: Row | null;
  position: number;
  sorting?: boolean;
}

export interface Field {
  name: string;
  column: string;
}

export interface Stats {
  data: DataName;
  revision: number;
  total: number;
  done: number;
  settled: boolean;
  comparing: boolean;
  parsed: number;
  fast: number;
  matched: number;
  guesses: number;
  unmatched: number;
  ambiguous: number;
  limit: number;
  gained: number;
  lost: number;
  changed: number;
  tree: number;
  score?: Score;
  lines: Record<number, number>;
  losers: Loser[];
  filled: string[];
  validator_errors: number;
  validator_error: string;
  seconds: number;
}

export interface Score {
  rows: number;
  rows_right: number;
  precision: number;
  recall: number;
  f1: number;
  expected: number;
  found: number;
  right: number;
  fields: Record<string, Figures>;
  errors: ErrorCount[];
  wrong: number;
  unchecked: number;
  pending: number;
  better: number;
  worse: number;
  baseline_f1?: number;
}

export interface Figures {
  precision: number;
  recall: number;
  f1: number;
  expected: number;
  found: number;
  right: number;
}

export interface ErrorCount {
  kind: string;
  field?: string;
  other?: string;
  title: string;
  rows: number;
}

export interface Loser {
  line: number;
  rows: number;
  severity: "warning" | "hint";
  message: string;
}

export interface Reply {
  id: number;
  result: unknown;
  error?: string;
}

export interface Progress {
  id: number;
  done: number;
  total: number;
}

export interface Problem {
  error: string;
}

export interface Uploaded {
  file: number;
}

export interface Glimpse {
  reading: Reading;
  sheets: string[];
  json_paths: string[];
  columns: string[];
  text: number;
  rows: GlimpseRow[];
  warnings: string[];
}

export interface Reading {
  format: string;
  encoding: string;
  sheet: string;
  delimiter: string;
  header_row: number;
  records: string;
  record_start: string;
  json_path: string;
  column: string;
  more_columns: string[];
  now_column: string;
  input: string;
}

export interface GlimpseRow {
  number: number;
  cells: string[];
  fault?: string;
}

export interface Loaded {
  rows: number;
  labels: LabelImport;
  faults: number;
  warnings: string[];
}

export interface LabelImport {
  saved: number;
  kept: number;
  conflicts: number;
}

export interface ViewParams {
  now?: string;
  match?: number;
  rank?: number;
  fork?: number;
  set?: number;
  from?: number[];
  used?: boolean;
  states?: number;
  open?: number[];
  name?: string;
  unfold?: string[];
  root?: string;
}

export interface EditResults {
  complete: Completions;
  hover: Tip | null;
  definition: Locations;
  references: Locations;
  follow: Locations;
  outline: Outline;
  graph: Graph;
  symbols: Definitions;
  fixes: Fixes;
  "prepare-rename": Renamable;
  format: Edits;
  example: Edits;
  reject: Edits;
  set: Edits;
}

export interface Completions {
  from: number;
  to: number;
  options: Completion[];
}

export interface Completion {
  label: string;
  type: string;
  detail?: string;
  info?: string;
  apply?: string;
  boost?: number;
}

export interface Tip {
  from: number;
  to: number;
  title: string;
  text?: string;
  code?: string;
}

export interface Locations {
  locations: Location[];
  source?: string;
  more?: number;
}

export interface Location {
  from: number;
  to: number;
  file: string;
  line: number;
  column: number;
  preview: string;
}

export interface Outline {
  symbols: OutlineItem[];
}

export interface OutlineItem {
  name: string;
  kind: "rule" | "extension" | "annotator" | "import";
  line: number;
  rules?: number;
  comment?: string;
}

export interface Graph {
  nodes: GraphNode[];
}

export interface GraphNode {
  name: string;
  file: string;
  line: number;
  rules: number;
  recursive: boolean;
  level: number;
  links: number[];
  more: number;
  more_users?: number;
}

export interface Definitions {
  definitions: FoundName[];
}

export interface FoundName {
  grammar: string;
  name: string;
  line: number;
  comment: string;
}

export interface Fixes {
  fixes: Fix[];
}

export interface Fix {
  from: number;
  to: number;
  edits: Edit[];
  code: string;
  title: string;
}

export interface Renamable {
  from: number;
  to: number;
  name: string;
}

export interface Edits {
  edits: Edit[];
}

export interface PageConfig {
  name: string;
  kind: string;
  version: number;
  socket: string;
  share: string;
  key: string;
  canEdit: boolean;
  isOwner: boolean;
  team: boolean;
  maxGrammarBytes: number;
  maxUploadBytes: number;
  maxSamples: number;
  starters: string[];
}

export interface TreeView {
  match: number;
  matches: number;
  uncounted: boolean;
  count: string;
  rank: number;
  more: boolean;
  confidence: number;
  tree: Trees;
  failure?: Failure;
}

export interface Trees {
  parent: number[];
  name: number[];
  rule: number[];
  start: number[];
  end: number[];
  text: string[];
  names: string[];
  rules: Place[];
  values: Record<number, string>;
  labels: Record<number, string>;
  groups: Record<number, string>;
  bare: boolean;
}

export interface Place {
  file?: string;
  line: number;
  text: string;
}

export interface Failure {
  message: string;
  node: number;
  expression?: Refusal;
}

export interface Refusal {
  file?: string;
  line: number;
  text: string;
  start: number;
  end: number;
  name: string;
  refused: string;
  values: Record<string, string>;
  error?: string;
}

export interface FragmentsView {
  first: number;
  last: number;
  positions: number;
  tokenizer: string;
  pieces: Piece[];
  fragments: Fragment[];
  terminals: Terminal[];
  rules: Place[];
  tokens: number;
  others: number;
}

export interface Piece {
  start: number;
  end: number;
  text: string;
  spaced?: boolean;
  skipped?: boolean;
}

export interface Fragment {
  kind: "token" | "comment" | "literal" | "regexp" | "annotation";
  terminal: number;
  rule: number;
  value?: string;
  from: number;
  to: number;
  used?: boolean;
}

export interface Terminal {
  name: string;
  lines: number[];
}

export interface WhyNotView {
  matches: boolean;
  failure?: Failure;
  root: string;
  search: boolean;
  needs_now: boolean;
  stops: Stop[];
  attempts: number;
  items: Waiting[];
  waiting: number;
  refusals: Refusal[];
  refused: number;
  partial: Trees;
  first: number;
  last: number;
  positions: number;
  narrow: boolean;
}

export interface Stop {
  before: string;
  taken: string;
  token: string;
  after: string;
  read: Span;
  at: Span;
  ends: boolean;
  expected: Expectation[];
  total: number;
}

export interface Span {
  start: number;
  end: number;
}

export interface Expectation {
  file?: string;
  line: number;
  text: string;
  name: string;
  guard?: boolean;
}

export interface Waiting {
  file?: string;
  line: number;
  text: string;
  start: number;
  end: number;
}

export interface WhyThisView {
  matches: number;
  match: number;
  before: number;
  after: number;
  count: string;
  forks: Fork[];
  total: number;
  fork: number;
  rank: number;
  more: boolean;
  trees: Trees;
  shared: number[];
  reason: string;
}

export interface Fork {
  start: number;
  end: number;
  name: string;
  text: string;
}

export interface Finding {
  found: boolean;
  text: string;
  count: string;
  phrases: number;
  unsampled: string[];
}

export interface ChartView {
  first: number;
  last: number;
  positions: number;
  pieces: Piece[];
  labels: Place[];
  steps: Step[];
  pruned: boolean;
  total: number;
  cut: boolean;
}

export interface Step {
  op: "predict" | "scan" | "complete" | "assert" | "constituent" | "active";
  label: number;
  from: number;
  to: number;
  root?: boolean;
  causes?: number[];
  over?: string;
  again?: number;
}

export interface AutomatonView {
  states: AutomatonState[];
  moves: AutomatonMove[];
  whole: boolean;
  full: boolean;
  first: number;
  last: number;
  positions: number;
  pieces: Piece[];
  used: number;
  sizes: number[];
}

export interface AutomatonState {
  id: string;
  way: number[];
  name: string;
  kernel: boolean;
  accepts: boolean;
  rules: Place[];
  total: number;
  more: number;
  sets: number[];
  span?: Span;
}

export interface AutomatonMove {
  from: number;
  to: number;
  symbol: string;
  span?: Span;
}

export interface SizeView {
  states: number;
  cut: boolean;
}

export interface FindsView {
  finds: Find[];
  total: number;
}

export interface Find {
  file?: string;
  line: number;
  text: string;
  way: number[];
  used: boolean;
}

export interface RailroadView {
  name: string;
  names: string[];
  definitions: Record<string, Definition>;
}

export interface Definition {
  rules: RailRule[];
  total: number;
}

export interface RailRule {
  file?: string;
  line: number;
  text: string;
  notes: string[];
  pattern: Rail;
}

export interface Rail {
  kind: "sequence" | "choice" | "optional" | "star" | "plus" | "repeat" | "labelled" | "not" | "not-after" | "name" | "annotation" | "text" | "literal" | "regexp" | "guard";
  text?: string;
  name?: string;
  items?: Rail[];
  min?: number;
  max?: number;
  groups?: string[];
}

export interface Views {
  tree: TreeView;
  names: string[];
  fragments: FragmentsView;
  "why-not": WhyNotView;
  "why-this": WhyThisView;
  ambiguous: Finding;
  earley: ChartView;
  cky: ChartView;
  "bottom-up": ChartView;
  automaton: AutomatonView;
  size: SizeView;
  finds: FindsView;
  railroad: RailroadView;
}

export const notations = [
  { name: "esp", title: ".esp text", extensions: [".esp"], translated: false },
  { name: "xml", title: "XML", extensions: [".xml"], translated: false },
  { name: "nltk", title: "NLTK's notation", extensions: [".cfg", ".pcfg"], translated: false },
  { name: "abnf", title: "ABNF", extensions: [".abnf"], translated: true },
  { name: "regex", title: "a regular expression", extensions: [".regex"], translated: true },
];
