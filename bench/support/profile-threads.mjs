// Profiles a local application's task threads, and prints where their time went as they end.
// usage: node --import ./bench/support/profile-threads.mjs bin/sparklet.js submit ...
import { Session } from 'node:inspector/promises';
import { Worker } from 'node:worker_threads';

const LEAST_SHARE = 0.01;
const [START, STOP] = [1, 2];

const session = new Session();
const sessionIds = new Map();
const awaited = new Map();
const microseconds = new Map();

const send = (sessionId, id, method) =>
  session.post('NodeWorker.sendMessageToWorker', { sessionId, message: JSON.stringify({ id, method }) });

function add({ nodes, samples, timeDeltas }) {
  const names = new Map(nodes.map(({ id, callFrame }) => [id, nameOf(callFrame)]));
  for (const [i, id] of samples.entries()) {
    microseconds.set(names.get(id), (microseconds.get(names.get(id)) ?? 0) + timeDeltas[i]);
  }
}

function nameOf({ functionName, url, lineNumber }) {
  if (/\/loop-\d+$/.test(url)) return '(fused loops, and what V8 inlined into them)';
  if (/\.[cm]?[jt]s(#|%23)closure-\d+$/.test(url) && !url.includes('/dist/')) return "(the program's functions)";
  return functionName || `${url.split('/').at(-1)}:${lineNumber + 1}`;
}

function report() {
  const total = [...microseconds.values()].reduce((sum, time) => sum + time, 0);
  for (const [name, time] of [...microseconds].sort(([, a], [, b]) => b - a)) {
    if (time < LEAST_SHARE * total) return;
    console.error(`${((100 * time) / total).toFixed(0).padStart(3)}% ${(time / 1e6).toFixed(2).padStart(7)} s ${name}`);
  }
}

session.connect();
session.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
  sessionIds.set(Number(/\d+/.exec(workerInfo.title)[0]), sessionId);
  for (const method of ['Profiler.enable', 'Profiler.start']) void send(sessionId, START, method);
});
session.on('NodeWorker.receivedMessageFromWorker', ({ params: { sessionId, message } }) => {
  const { id, result } = JSON.parse(message);
  if (id === STOP) awaited.get(sessionId)(result.profile);
});
await session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });

const terminate = Reflect.get(Worker.prototype, 'terminate');
Worker.prototype.terminate = async function () {
  const sessionId = sessionIds.get(this.threadId);
  const profile = new Promise((resolve) => awaited.set(sessionId, resolve));
  this.ref();
  await send(sessionId, STOP, 'Profiler.stop');
  add(await profile);
  return terminate.call(this);
};
process.on('exit', report);
