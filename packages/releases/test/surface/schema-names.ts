export interface Schema {
  readonly $ref?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema | readonly Schema[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly allOf?: readonly Schema[];
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
}

interface Body {
  readonly $ref?: string;
  readonly content?: Readonly<Record<string, { readonly schema?: Schema }>>;
}

interface Operation {
  readonly parameters?: readonly { readonly name: string; readonly in: string; readonly schema: Schema }[];
  readonly requestBody?: Body;
  readonly responses: Readonly<Record<string, Body>>;
}

export interface OpenApi {
  readonly paths: Readonly<Record<string, Readonly<Record<string, Operation>>>>;
}

/** The keys and listed values under a JSON Schema, whichever of a key's forms has them. */
export function schemaNames(
  given: Schema,
  path = '',
  document: object = given,
  above: readonly Schema[] = [],
): string[] {
  const schema = resolved(given, document);
  if (above.includes(schema)) return [];
  const under = (inner: Schema, at: string): string[] => schemaNames(inner, at, document, [...above, schema]);
  const {
    properties = {},
    additionalProperties: other,
    items = [],
    anyOf = [],
    oneOf = [],
    allOf = [],
  } = schema;
  const values = schema.enum ?? ('const' in schema ? [schema.const] : []);
  return [
    ...values.map((value) => `${path} = ${JSON.stringify(value)}`),
    ...Object.entries(properties).flatMap(([key, inner]) => {
      const at = path ? `${path}.${key}` : key;
      return [at, ...under(inner, at)];
    }),
    ...(typeof other === 'object' ? under(other, `${path}.*`) : []),
    ...[items].flat().flatMap((inner) => under(inner, `${path}[]`)),
    ...[...anyOf, ...oneOf, ...allOf].flatMap((form) => under(form, path)),
  ];
}

export function routeNames(document: OpenApi): string[] {
  const keysOf = (body: Body, path: string): string[] =>
    Object.values(resolved(body, document).content ?? {}).flatMap(({ schema = {} }) =>
      schemaNames(schema, path, document),
    );
  return Object.entries(document.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, { parameters = [], requestBody = {}, responses }]) => {
      const route = `${method.toUpperCase()} ${path}`;
      const parts = [
        ...parameters.flatMap(({ name, in: place, schema }) => [
          `${place}.${name}`,
          ...schemaNames(schema, `${place}.${name}`, document),
        ]),
        ...keysOf(requestBody, 'body'),
        ...Object.entries(responses).flatMap(([status, body]) => keysOf(body, status)),
      ];
      return [route, ...parts.map((part) => `${route}: ${part}`)];
    }),
  );
}

function resolved<Node extends { readonly $ref?: string }>(node: Node, document: object): Node {
  if (node.$ref === undefined) return node;
  return node.$ref
    .split('/')
    .slice(1)
    .reduce((holder, key) => Reflect.get(holder, key), document) as Node;
}
