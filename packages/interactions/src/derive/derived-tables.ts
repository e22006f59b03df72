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
      // After a full disk even a drop can fail, and the first error is the one that explains it.
      await tables.drop().catch(() => undefined);
      throw error;
    }
  }

  /** Drops the tables that `work` made as soon as it ends, whether or not it succeeds. */
  static use<T>(workspace: Workspace, work: (tables: DerivedTables) => Promise<T>): Promise<T> {
    return DerivedTables.keep(workspace, async (tables) => {
      const result = await work(tables);
      await tables.drop();
      return result;
    });
  }

  create(kind: 'TABLE' | 'VIEW', purpose: string, query: string, values?: string[]): Promise<string> {
    return this.#create(kind, this.#workspace.tableName(purpose), query, values);
  }

  /** For a table that grows with the rows, to about `bytes`. `subject` names it should the disk be too small. */
  async createLarge(purpose: string, query: string, bytes: number, subject: string): Promise<string> {
    return this.#create('TABLE', await this.#workspace.placeTable(purpose, bytes, subject), query);
  }

  async #create(kind: 'TABLE' | 'VIEW', name: string, query: string, values?: string[]): Promise<string> {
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
