import { withLimits } from '@halfstep/resources';
import { resolveMemory } from '@halfstep/sdk/limits';
import { Command } from 'commander';
import type { GlobalFlags } from './context.ts';

/** A command whose action runs under --memory and --home, as do those of all the commands that it makes. */
export class LimitedCommand extends Command {
  override createCommand(name?: string): Command {
    return new LimitedCommand(name);
  }

  override action(act: (this: this, ...given: unknown[]) => void | Promise<void>): this {
    return super.action((...given: unknown[]) => {
      const { memory, home } = this.optsWithGlobals<GlobalFlags>();
      return withLimits({ memory: resolveMemory(memory, '--memory'), home }, async () =>
        act.apply(this, given),
      );
    });
  }
}
