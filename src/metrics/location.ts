import { join } from 'node:path';
import { stateFolder } from '../locations.ts';

export function metricsFile(): string {
  return join(stateFolder(), 'metrics.db');
}
