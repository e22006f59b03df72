import { sorted, type Surface } from './surface.ts';

/** Collects the names that a build shows. A step that fails is noted, so that the others still report. */
export class Findings {
  readonly failures: string[] = [];
  readonly #names: Surface = {};

  get surface(): Surface {
    return sorted(this.#names);
  }

  add(kind: string, names: readonly string[]): void {
    (this.#names[kind] ??= []).push(...names);
  }

  addAll(surface: Surface): void {
    for (const [kind, names] of Object.entries(surface)) this.add(kind, names);
  }

  addKeys(kind: string, label: string, json: unknown): void {
    this.add(
      kind,
      keysOf(json, '').map((key) => `${label}: ${key}`),
    );
  }

  addColumns(label: string, csv: string): void {
    this.add(
      'csvColumns',
      csv
        .split(/\r?\n/, 1)[0]
        .split(',')
        .map((column) => `${label}: ${column}`),
    );
  }

  async attempt(step: () => unknown): Promise<void> {
    try {
      await step();
    } catch (error) {
      this.failures.push(error instanceof Error ? error.message : String(error));
    }
  }
}

export function jsonLines(text: string): unknown[] {
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

function keysOf(json: unknown, path: string): string[] {
  if (Array.isArray(json)) return json.flatMap((element) => keysOf(element, `${path}[]`));
  if (typeof json !== 'object' || json === null) return [];
  return Object.entries(json).flatMap(([key, value]) => {
    const inner = path ? `${path}.${key}` : key;
    return [inner, ...keysOf(value, inner)];
  });
}
