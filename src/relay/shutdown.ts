import { constants } from 'node:os';
import type { EnginePool } from '../engine/pool.ts';
import type { Log } from '../log.ts';
import type { Meter } from '../meter/client.ts';
import type { Router } from './router.ts';
import type { Exit, RunningUpstream } from './upstream.ts';

export interface Connection {
  upstream: RunningUpstream;
  router: Router;
  engines: EnginePool;
  meter: Meter;
  log: Log;
  report: boolean;
  /** Whether the upstream has written anything yet. */
  heard: boolean;
}

// SDK clients close stdin, send SIGTERM after 2 s and SIGKILL after 4 s. These waits keep inside that.
const OPEN_CALLS_MS = 3000;
const OWN_EXIT_MS = 1500;
const METER_MS = 1200;
const LAST_OUTPUT_MS = 300;
/** For input that was piped in and closed before a slow upstream had even started. */
const FIRST_OUTPUT_MS = 30_000;
const POLL_MS = 10;

/** Waits for either side to end the connection, delivers what is still on its way, and gives the exit code. */
export async function runToEnd(connection: Connection): Promise<number> {
  const { upstream, router, engines, meter, log } = connection;
  const state: { exit?: Exit; hurried?: number } = {};
  const exited = upstream.exited.then((exit) => {
    state.exit = exit;
  });
  const hurried = whenHurried().then((code) => {
    state.hurried = code;
  });
  const inputEnded = new Promise((resolve) => process.stdin.on('end', resolve).on('error', resolve));
  await Promise.race([exited, hurried, inputEnded]);

  const over = (): boolean => state.exit !== undefined || state.hurried !== undefined;
  await until(() => over() || connection.heard || !router.awaitsUpstream, FIRST_OUTPUT_MS);
  const closedAt = Date.now();
  // Many servers exit the moment that their input ends, so it stays open for the calls in flight.
  await until(() => over() || !router.awaitsUpstream, OPEN_CALLS_MS);
  upstream.input.end();
  await until(over, closedAt + OWN_EXIT_MS - Date.now());

  const { exit } = state;
  if (exit && exit.code !== 0) log.error(exit.reason);
  const terminated = upstream.terminate();
  // What the upstream wrote before it ended may still be in the pipe, held back for a slow client.
  do await until(() => upstream.output.readableEnded || upstream.output.destroyed, LAST_OUTPUT_MS);
  while (upstream.output.isPaused() && !upstream.output.destroyed && state.hurried === undefined);
  await until(() => engines.jobs === 0 || state.hurried !== undefined, OPEN_CALLS_MS);
  engines.close();
  router.failOpenRequests(exit?.reason ?? 'the connection was closed before the upstream replied');

  const [summary] = await Promise.all([meter.close(METER_MS), terminated]);
  if (connection.report && summary) process.stderr.write(`${summary}\n`);
  const flushed = new Promise((resolve) => process.stdout.write('', resolve));
  await Promise.race([flushed, hurried.then(() => until(() => false, LAST_OUTPUT_MS))]);
  return exit?.code ?? state.hurried ?? 0;
}

/** Resolves, to an exit code, when nobody is left to wait for replies. */
function whenHurried(): Promise<number> {
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP'] as const) {
      process.on(signal, () => resolve(128 + constants.signals[signal]));
    }
    process.stdout.on('error', () => resolve(0));
    // While stdin is paused its end cannot be seen, so a client that was killed is noticed this way.
    const parent = process.ppid;
    setInterval(() => process.stdin.isPaused() && process.ppid !== parent && resolve(0), 1000).unref();
  });
}

async function until(done: () => boolean, maxMs: number): Promise<void> {
  const deadline = Date.now() + maxMs;
  while (!done() && Date.now() < deadline) await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}
