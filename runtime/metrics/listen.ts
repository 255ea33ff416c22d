import type { IncomingMessage, ServerResponse } from 'node:http';
import { createServer, isIP, type AddressInfo, type Server, type Socket } from 'node:net';
import { networkInterfaces } from 'node:os';
import { messageOf } from '../config/errors.js';
import { log } from '../config/log.js';
import type { Settings } from '../config/setting.js';
import { UI_BIND_ADDRESS } from '../config/settings/monitoring.js';

export type RequestHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export interface Place {
  /** An IP address. */
  readonly host: string;
  readonly port: number;
  /** How many further ports to try. */
  readonly retries: number;
}

export interface HttpListener {
  readonly url: string;
  close(): void;
}

const BACKLOG = 511;
const IDLE_MS = 120_000;

function ownAddresses() {
  return Object.values(networkInterfaces()).flatMap((list) => list?.filter(({ internal }) => !internal) ?? []);
}

/** Loopback, but for a pod, which is there to be reached. */
export function bindAddress(settings: Settings): string {
  const given = UI_BIND_ADDRESS.read(settings);
  if (given !== undefined || process.env.KUBERNETES_SERVICE_HOST === undefined) return given ?? '127.0.0.1';
  return ownAddresses().some(({ family, scopeid }) => family === 'IPv6' && !scopeid) ? '::' : '0.0.0.0';
}

function urlOf({ address, port }: AddressInfo): string {
  const host = address === '0.0.0.0' || address === '::' ? (ownAddresses()[0]?.address ?? '127.0.0.1') : address;
  // Not `isIPv6`, whose first call adds 5 ms to every start.
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** `listen` first looks a host up, in a later tick. Node keeps the step after that for callers who cannot wait. */
function bindNow(host: string, port: number): Server | undefined {
  const server = createServer({ pauseOnConnect: true, allowHalfOpen: true, noDelay: true });
  server.on('error', (error) => log.debug(`Cannot listen on ${host}:${port}: ${messageOf(error)}`));
  (server as Server & { _listen2(...place: unknown[]): void })._listen2(host, port, isIP(host), BACKLOG);
  return server.address() ? server : undefined;
}

async function httpServer(load: () => Promise<RequestHandler>) {
  const [http, handle] = await Promise.all([import('node:http'), load()]);
  return http
    .createServer((request, response) => {
      handle(request, response).catch((error: unknown) => {
        log.warn(`Cannot answer a request: ${messageOf(error)}`);
        if (!response.headersSent) response.writeHead(500, { 'content-type': 'text/plain; charset=utf-8' });
        response.end(`${messageOf(error)}\n`);
      });
    })
    .setTimeout(IDLE_MS);
}

/**
 * Takes a port at once, and loads HTTP and the handler only when someone connects. It never keeps the process alive.
 * Undefined if no port could be had.
 */
export function listenLazily(
  { host, port, retries }: Place,
  load: () => Promise<RequestHandler>,
): HttpListener | undefined {
  let server: Server | undefined;
  for (let next = port; !server && next <= Math.min(port + retries, 65_535); next++) server = bindNow(host, next);
  if (!server) return undefined;
  const sockets = new Set<Socket>();
  let loading: ReturnType<typeof httpServer> | undefined;
  server.unref().on('connection', (socket) => {
    sockets.add(socket.unref());
    socket.on('close', () => sockets.delete(socket)).on('error', () => {});
    (loading ??= httpServer(load)).then(
      (http) => socket.destroyed || (http.emit('connection', socket), socket.resume()),
      (error: unknown) => (log.warn(`Cannot start serving: ${messageOf(error)}`), socket.destroy()),
    );
  });
  return {
    url: urlOf(server.address() as AddressInfo),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

export function cannotListen({ host, port, retries }: Place): string {
  return `cannot listen on ${host}, port ${retries > 0 ? `${port} to ${port + retries}` : port}`;
}
