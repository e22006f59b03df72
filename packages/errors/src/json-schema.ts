import { z } from 'zod';

export interface SchemaNode {
  readonly type?: string;
  readonly description?: string;
  readonly default?: unknown;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly properties?: Readonly<Record<string, SchemaNode>>;
  readonly additionalProperties?: SchemaNode | boolean;
  readonly required?: readonly string[];
  readonly items?: SchemaNode;
  readonly anyOf?: readonly SchemaNode[];
  readonly 'x-path'?: boolean;
}

export function toJsonSchema(schema: z.ZodType): SchemaNode {
  const written = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any', target: 'draft-7' });
  return JSON.parse(JSON.stringify(written), (key, node) => {
    // Zod spells out the range of a safe integer, which is only noise in an editor.
    if (Math.abs(node) === Number.MAX_SAFE_INTEGER && /^(min|max)imum$/.test(key)) return undefined;
    if (Array.isArray(node?.type)) {
      const { type, ...rest } = node;
      return { ...rest, anyOf: type.map((name: string) => ({ type: name })) };
    }
    if (!node?.['x-short']) return node;
    const { 'x-short': short, description, ...long } = node;
    return { description, anyOf: [long, short] };
  });
}

/** The plain forms that a value may take. */
export function formsOf(node: SchemaNode | undefined): SchemaNode[] {
  if (!node) return [];
  return node.anyOf ? node.anyOf.flatMap(formsOf) : [node];
}

export function childOf(node: SchemaNode | undefined, key: PropertyKey): SchemaNode | undefined {
  for (const { properties, additionalProperties, items } of formsOf(node)) {
    if (typeof key === 'number' && items) return items;
    if (properties && Object.hasOwn(properties, key)) return properties[key as string];
    if (typeof additionalProperties === 'object') return additionalProperties;
  }
  return undefined;
}

export function nodeAt(root: SchemaNode, path: readonly PropertyKey[]): SchemaNode | undefined {
  return path.reduce<SchemaNode | undefined>(childOf, root);
}

/** Every key below this node, with its path joined by dots. */
export function keysOf(node: SchemaNode, prefix = ''): [key: string, node: SchemaNode][] {
  return formsOf(node).flatMap(({ properties = {} }) =>
    Object.entries(properties).flatMap(([name, child]): [string, SchemaNode][] => [
      [prefix + name, child],
      ...keysOf(child, `${prefix}${name}.`),
    ]),
  );
}
