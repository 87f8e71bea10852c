import { readFileSync } from 'node:fs';

export async function timed(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** Each arm's median. The arms take turns, starting with a different one each round, so that drift hits all alike. */
export async function interleave(rounds: number, arms: (() => Promise<number>)[]): Promise<number[]> {
  const samples = arms.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < arms.length; turn++) {
      const at = (round + turn) % arms.length;
      samples[at]?.push(await (arms[at] as () => Promise<number>)());
    }
  }
  return samples.map(median);
}

function readProcess(pid: number | undefined, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** The resident megabytes, now or at their peak, of a process and its children but the upstream. 0 without /proc. */
export function megabytes(pid: number | undefined, field: 'VmRSS' | 'VmHWM'): number {
  const own = Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readProcess(pid, 'status'))?.[1] ?? 0) * 1024e-6;
  const children = readProcess(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);
  const ours = children.filter((child) => !readProcess(child, 'cmdline').includes('upstream.js'));
  return ours.reduce((sum, child) => sum + megabytes(child, field), own);
}
