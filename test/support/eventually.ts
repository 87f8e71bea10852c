import { vi } from 'vitest';

export const PATIENT_MS = 40_000;
export const eventually = (check) => vi.waitFor(check, { timeout: PATIENT_MS, interval: 20 });
