// A server, a network and a browser for the code that shares a draft. Nothing
// happens by itself: a test delivers each message and runs the timers.
// The server follows the Go package web/internal/collab.

import { ChangeSet, type ChangeSpec, EditorState, Text, type Transaction } from "@codemirror/state";
import { textMerger } from "../src/editor/sync/merge";
import { keepUnsaved, type Stranded } from "../src/editor/sync/safekeeping";
import { Samples } from "../src/editor/sync/samples";
import { SharedText } from "../src/editor/sync/shared-text";
import type { Connection, SocketEvents } from "../src/editor/sync/socket";
import { Emitter } from "../src/lib/emitter";
import type { DocumentName, Push, RecoverRequest } from "../src/lib/messages";

const names = ["source", "samples"] as const;

export const textOf = (text: string) => Text.of(text.split("\n"));

/** Lets the promises that have been resolved run on. */
const microtasks = () => new Promise((resolve) => setImmediate(resolve));

/** Keeps its items as its own properties, as localStorage does. */
class Storage {
  #full = false;

  fill(): void {
    this.#full = true;
  }

  getItem(key: string): string | null {
    return (Reflect.get(this, key) as string | undefined) ?? null;
  }

  setItem(key: string, value: string): void {
    if (this.#full) throw new Error("The quota is exceeded.");
    Reflect.set(this, key, value);
  }

  removeItem(key: string): void {
    Reflect.deleteProperty(this, key);
  }
}

class Document {
  version = 1;
  /** The last edits, which led to this version. */
  history: unknown[] = [];
  /** Each client's last saved push. */
  readonly seqs = new Map<string, number>();

  constructor(public text: string) {}
}

/** One draft on a server, and the tabs of one browser. It replaces the browser's globals. */
export class World {
  readonly documents: Record<DocumentName, Document>;
  readonly storage = new Storage();
  readonly tabs = new Set<Tab>();
  /** Why the server refuses every push, or "". */
  refusal = "";
  /** The tab whose code is running, which owns the timers and listeners that are set. */
  running: Tab | null = null;
  private lastID = 0;

  constructor(source = "", samples = "") {
    this.documents = { source: new Document(source), samples: new Document(samples) };
    const setTimeout = (run: () => void) => {
      this.running?.timers.set(++this.lastID, run);
      return this.lastID;
    };
    const globals = {
      window: { setTimeout },
      clearTimeout: (id: number) => this.running?.timers.delete(id),
      addEventListener: (name: string, listener: (event: Event) => void) => this.running?.window.addEventListener(name, listener),
      localStorage: this.storage,
      navigator: {
        locks: {
          request: (name: string) => this.running?.locks.push({ name }),
          query: () => Promise.resolve({ held: [...this.tabs].flatMap((tab) => tab.locks) }),
        },
      },
    };
    for (const [name, value] of Object.entries(globals)) Object.defineProperty(globalThis, name, { value, configurable: true });
  }

  /** Opens a tab, and waits until it shows the draft. */
  async open(): Promise<Tab> {
    const tab = new Tab(this, `client-${++this.lastID}`);
    this.tabs.add(tab);
    tab.connect();
    while (tab.down.length > 0) await tab.receive();
    return tab;
  }

  /** Connects all tabs, and runs until nothing is left to do. */
  async settle(): Promise<void> {
    for (let round = 0; round < 1000; round++) {
      const busy = [...this.tabs].filter((tab) => !tab.connected || tab.timers.size + tab.up.length + tab.down.length > 0);
      if (busy.length === 0) return;
      for (const tab of busy) {
        tab.connect();
        tab.flush();
        while (tab.down.length > 0) await tab.receive();
      }
    }
    throw new Error("The tabs never come to rest.");
  }

  /** Forgets the edits that led to the texts, as a restarted server does. */
  restart(): void {
    for (const tab of this.tabs) tab.disconnect();
    for (const name of names) this.documents[name].history = [];
  }

  /** Replaces a whole text, as the API does. */
  replace(name: DocumentName, text: string): void {
    const doc = this.documents[name];
    Object.assign(doc, { text, version: doc.version + 1, history: [] });
    for (const tab of this.tabs) this.reset(tab, name, 0);
  }

  reset(tab: Tab, name: DocumentName, since: number): void {
    const { text, version, history, seqs } = this.documents[name];
    const known = since >= 1 && since <= version && version - since <= history.length;
    const missed = known ? history.slice(history.length - (version - since)) : undefined;
    tab.tell("reset", { doc: name, text, version, seq: seqs.get(tab.client) ?? 0, missed });
  }

  push(from: Tab, { doc: name, version, seq, changes }: Push): void {
    const doc = this.documents[name];
    if (version !== doc.version) return;
    if (this.refusal) return from.tell("refused", { doc: name, seq, error: this.refusal });
    doc.text = ChangeSet.fromJSON(changes).apply(textOf(doc.text)).toString();
    doc.version++;
    doc.history.push(changes);
    doc.seqs.set(from.client, seq);
    for (const tab of this.tabs) {
      if (tab === from) tab.tell("saved", { doc: name, version: doc.version, seq });
      else tab.tell("update", { doc: name, version: doc.version, changes });
    }
  }
}

/** One page, with its end of the network. */
export class Tab extends Emitter<SocketEvents> {
  state = EditorState.create();
  readonly source: SharedText;
  readonly samples: Samples;
  readonly stranded: () => Stranded | null;
  /** The messages on their way to the server, and to this tab. */
  up: (() => void)[] = [];
  down: (() => void)[] = [];
  connected = false;
  readonly timers = new Map<number, () => void>();
  readonly window = new EventTarget();
  readonly locks: { name: string }[] = [];
  readonly clashes: string[] = [];
  adoptions = 0;

  constructor(
    private readonly world: World,
    readonly client: string,
  ) {
    super();
    world.running = this;
    const socket = this as Connection;
    this.source = new SharedText("source", this, textMerger, socket, true);
    this.samples = new Samples(1000, socket, true);
    const texts = [this.source, this.samples.text];
    for (const text of texts) text.on("clash", (words) => this.clashes.push(words));
    this.stranded = keepUnsaved("grammar", texts, socket, () => this.adoptions++);
  }

  get text(): string {
    return this.state.doc.toString();
  }

  dispatch(transaction: Transaction): void {
    this.state = transaction.state;
    this.source.edited(transaction);
  }

  send(_type: string, push: unknown): void {
    if (this.connected) this.up.push(() => this.world.push(this, push as Push));
  }

  request(_method: string, body: unknown): Promise<Record<DocumentName, number>> {
    const { client } = body as RecoverRequest;
    const last = (name: DocumentName) => this.world.documents[name].seqs.get(client) ?? 0;
    return new Promise((resolve, reject) => {
      this.on("close", () => reject(new Error("The connection was lost.")));
      this.up.push(() => {
        const seqs = { source: last("source"), samples: last("samples") };
        this.down.push(() => resolve(seqs));
      });
    });
  }

  tell<K extends keyof SocketEvents>(type: K, body: SocketEvents[K]): void {
    if (this.connected) this.down.push(() => this.emit(type, body));
  }

  /** Runs code as this tab. */
  do<T>(action: (samples: Samples) => T): T {
    this.world.running = this;
    return action(this.samples);
  }

  edit(changes: ChangeSpec): void {
    this.do(() => this.dispatch(this.state.update({ changes })));
  }

  /** Lets time pass. */
  wait(): void {
    for (const [id, run] of [...this.timers]) {
      if (this.timers.delete(id)) this.do(() => run());
    }
  }

  /** Lets time pass, and the server take all that this tab has sent. */
  flush(): void {
    this.wait();
    for (const message of this.up.splice(0)) message();
  }

  /** Takes one message from the server. */
  async receive(): Promise<void> {
    this.do(() => this.down.shift()?.());
    await microtasks();
  }

  connect(): void {
    if (this.connected) return;
    this.connected = true;
    const query = new URLSearchParams();
    this.emit("connecting", query);
    for (const name of names) this.world.reset(this, name, Number(query.get(name)));
  }

  /** Loses the connection, and the messages on their way. */
  disconnect(): void {
    Object.assign(this, { connected: false, up: [], down: [] });
    this.do(() => this.emit("close", undefined));
  }

  /** Whether the browser would ask before it leaves the page. */
  asksBeforeLeaving(): boolean {
    return !this.do(() => this.window.dispatchEvent(new Event("beforeunload", { cancelable: true })));
  }

  close(): void {
    this.do(() => this.window.dispatchEvent(new Event("pagehide")));
    this.crash();
  }

  crash(): void {
    this.disconnect();
    this.world.tabs.delete(this);
  }
}
