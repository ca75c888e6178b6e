// The page's connection. It reconnects by itself, and notices when the server stops answering.

import { api, type ApiError } from "../../lib/api";
import { Emitter } from "../../lib/emitter";
import { cancelled } from "../../lib/errors";
import type { Notices, Requests, ServerMessages } from "../../lib/messages";

const heartbeat = 10_000;
const longestPause = 4_000;
const closeRevoked = 4403;
const closeRoleChanged = 4205;

export interface SocketEvents extends ServerMessages {
  /** A connection is about to open, with this query. */
  connecting: URLSearchParams;
  open: void;
  close: void;
  /** The server will not let this user in: why, or "" once it does again. */
  denied: string;
  /** The page was made for another role than the user has now: why. */
  outdated: string;
}

interface Pending {
  key: string;
  resolve(result: unknown): void;
  reject(error: Error): void;
  progress?: (done: number, total: number) => void;
}

interface RequestOptions {
  /** A newer request with the same key replaces this one. The method by default. */
  key?: string;
  progress?: (done: number, total: number) => void;
}

/** What the shared documents need of a socket. */
export type Connection = Pick<Socket, "client" | "on" | "send" | "request">;

export class Socket extends Emitter<SocketEvents> {
  private socket: WebSocket | null = null;
  private readonly pending = new Map<number, Pending>();
  private lastID = 0;
  private failures = 0;
  private heard = true;
  private retry = 0;

  constructor(
    private readonly address: string,
    readonly client: string,
  ) {
    super();
    this.on("reply", ({ id, result, error }) => {
      const request = this.pending.get(id);
      this.pending.delete(id);
      if (error) request?.reject(new Error(error));
      else request?.resolve(result);
    });
    this.on("progress", ({ id, done, total }) => this.pending.get(id)?.progress?.(done, total));
    addEventListener("online", () => this.connect());
    setInterval(() => this.beat(), heartbeat);
  }

  get open(): boolean {
    return this.socket?.readyState === WebSocket.OPEN;
  }

  connect(): void {
    if (this.socket) return;
    clearTimeout(this.retry);
    const url = new URL(`${this.address}&client=${this.client}`, location.href);
    url.protocol = url.protocol.replace("http", "ws");
    this.emit("connecting", url.searchParams);
    const socket = new WebSocket(url);
    this.socket = socket;
    this.heard = true;
    socket.onopen = () => this.emit("open", undefined);
    socket.onmessage = (event: MessageEvent<string>) => {
      this.heard = true;
      if (this.failures > 0) this.emit("denied", "");
      this.failures = 0;
      const { type, body } = JSON.parse(event.data) as { type: keyof ServerMessages; body: never };
      this.emit(type, body);
    };
    socket.onclose = ({ code, reason }) => {
      if (code === closeRoleChanged) this.emit("outdated", reason);
      if (code === closeRevoked) this.emit("denied", reason);
      this.drop();
    };
  }

  /** Sends a message, unless the connection is down. */
  send<K extends keyof Notices>(type: K, body: Notices[K]): void {
    this.write(type, body);
  }

  request<K extends keyof Requests>(
    method: K,
    body: Requests[K]["body"],
    { key = method, progress }: RequestOptions = {},
  ): Promise<Requests[K]["result"]> {
    if (!this.open) return Promise.reject(new Error("There is no connection to the server."));
    this.cancel(key);
    const id = ++this.lastID;
    this.write(method, body, id);
    return new Promise((resolve, reject) => this.pending.set(id, { key, resolve, reject, progress }));
  }

  /** Stops the request with this key, if one is under way. */
  cancel(key: string): void {
    for (const [id, request] of this.pending) {
      if (request.key !== key) continue;
      this.pending.delete(id);
      this.write("cancel", {}, id);
      request.reject(cancelled());
    }
  }

  private write(type: keyof Notices | keyof Requests, body: object, id?: number): void {
    if (this.open) this.socket?.send(JSON.stringify({ type, id, body }));
  }

  private beat(): void {
    if (!this.socket) return;
    if (!this.heard && this.socket.bufferedAmount < 1024) return this.drop();
    this.heard = false;
    this.send("ping", {});
  }

  private drop(): void {
    if (!this.socket) return;
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = null;
    for (const request of this.pending.values()) request.reject(new Error("The connection to the server was lost."));
    this.pending.clear();
    this.emit("close", undefined);
    if (this.failures++ > 0) void this.askWhy();
    const pause = Math.min(longestPause, 100 * 2 ** this.failures);
    this.retry = window.setTimeout(() => this.connect(), pause * (0.5 + Math.random() / 2));
  }

  /** A browser hides the status of a refused socket, but not that of a plain request. */
  private async askWhy(): Promise<void> {
    const status = await api(`GET ${this.address}`, undefined, { root: true }).catch((error: ApiError) => error.status);
    if (this.open) return;
    if (status === 401) this.emit("denied", "You are signed out. Sign in again in another tab.");
    else if (status === 403 || status === 404) this.emit("denied", "This grammar is gone, or is no longer shared with you.");
  }
}
