import type { Workspace } from '@halfstep/tables';
import type { Interactions } from '../interactions.ts';

/** The tables and views that one operation makes, so that they can be dropped together. */
export class DerivedTables {
  readonly #workspace: Workspace;
  readonly #drops: string[] = [];

  private constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** Keeps the tables that `work` made if it succeeds, and drops them if it throws. */
  static async keep<T>(workspace: Workspace, work: (tables: DerivedTables) => Promise<T>): Promise<T> {
    const tables = new DerivedTables(workspace);
    try {
      return await work(tables);
    } catch (error) {
      await tables.drop();
      throw error;
    }
  }

  /** Drops the tables that `work` made as soon as it ends, whether or not it succeeds. */
  static use<T>(workspace: Workspace, work: (tables: DerivedTables) => Promise<T>): Promise<T> {
    return DerivedTables.keep(workspace, (tables) => work(tables).finally(tables.drop));
  }

  async create(kind: 'TABLE' | 'VIEW', purpose: string, query: string, values?: string[]): Promise<string> {
    const name = this.#workspace.tableName(purpose);
    await this.#workspace.run(`CREATE ${kind} ${name} AS ${query}`, values);
    this.#drops.unshift(`DROP ${kind} ${name}`);
    return name;
  }

  /** Harmless to call twice. */
  readonly drop = async (): Promise<void> => {
    // An aborted workspace runs nothing more, and closing it frees everything.
    if (this.#workspace.signal?.aborted) return;
    for (const statement of this.#drops.splice(0)) await this.#workspace.run(statement);
  };
}

export async function countRows({
  workspace,
  table,
}: Pick<Interactions, 'workspace' | 'table'>): Promise<number> {
  const [{ count }] = await workspace.rows<{ count: number }>(
    `SELECT count(*)::DOUBLE AS count FROM ${table}`,
  );
  return count;
}
