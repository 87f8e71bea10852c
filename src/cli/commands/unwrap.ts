import { consentFlags, scopeFlags, scopeOf } from '../../init/flags.ts';
import { thisMachine } from '../../init/machine.ts';
import { unwrap } from '../../init/unwrap.ts';
import { unlessCancelled } from '../../init/wizard.ts';
import { parseFlags } from '../flags.ts';

export const usage = `Usage: morsel unwrap [NAME...] [flags]

Undoes "morsel init", for every server or for the named ones. Edits that you have made since are kept.

  -y, --yes        do not ask
  --dry-run        print the change and write nothing
  --client NAME    only this client; may be repeated
  --project        include project files that someone else wrapped`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { ...scopeFlags, ...consentFlags }, Number.POSITIVE_INFINITY);
  const options = { ...scopeOf(values, positionals), yes: values.yes, dryRun: values['dry-run'] };
  return unlessCancelled(unwrap(options, thisMachine()));
}
