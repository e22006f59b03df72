import { z } from 'zod';
import { failure, OPEN_PATHS, otherRoutes, routes, type Route } from '../api/routes.ts';

interface ObjectSchema {
  readonly properties: Readonly<Record<string, { readonly type?: string } | undefined>>;
  readonly required?: readonly string[];
}

function jsonSchemaOf(schema: z.ZodType, io: 'input' | 'output'): object {
  return { ...z.toJSONSchema(schema, { io, unrepresentable: 'any' }), $schema: undefined };
}

export function inputSchemaOf({ input }: Route): ObjectSchema {
  return jsonSchemaOf(input, 'input') as ObjectSchema;
}

export function isInPath({ path }: Route, key: string): boolean {
  return path.split('/').includes(`:${key}`);
}

const json = (schema: object): object => ({ 'application/json': { schema } });
const FAILURE = { $ref: '#/components/responses/Failure' };

export function openApiDocument(version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  const add = (
    name: string,
    { method, path, summary }: Pick<Route, 'method' | 'path' | 'summary'>,
    content: object,
    more: object,
  ): void => {
    const responses = { 200: { description: summary, content }, default: FAILURE };
    (paths[path.replace(/:(\w+)/g, '{$1}')] ??= {})[method.toLowerCase()] = {
      operationId: name,
      summary,
      ...more,
      responses,
    };
  };
  for (const [name, route] of Object.entries<Route>(routes))
    add(name, route, json(jsonSchemaOf(route.output, 'output')), {
      ...requestOf(route),
      ...(OPEN_PATHS.includes(route.path) && { security: [] }),
    });
  for (const [name, route] of Object.entries(otherRoutes)) {
    const parameters = name === 'events' ? [{ name: 'job', in: 'query', schema: { type: 'string' } }] : [];
    add(name, route, { [route.type]: {} }, { parameters });
  }
  return {
    openapi: '3.1.0',
    info: { title: 'halfstep', version },
    paths,
    security: [{ token: [] }, {}],
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: {
        Failure: { description: 'What went wrong', content: json(jsonSchemaOf(failure, 'output')) },
      },
    },
  };
}

function requestOf(route: Route): object {
  const { properties, required = [] } = inputSchemaOf(route);
  const placeOf = (key: string): string =>
    isInPath(route, key) ? 'path' : route.method === 'POST' ? 'body' : 'query';
  const parameters = Object.entries(properties)
    .filter(([key]) => placeOf(key) !== 'body')
    .map(([key, schema]) => ({ name: key, in: placeOf(key), required: required.includes(key), schema }));
  const inBody = Object.entries(properties).filter(([key]) => placeOf(key) === 'body');
  if (inBody.length === 0) return { parameters };
  const body = {
    type: 'object',
    properties: Object.fromEntries(inBody),
    required: required.filter((key) => placeOf(key) === 'body'),
  };
  return {
    parameters,
    requestBody: { required: true, content: json({ ...body, additionalProperties: false }) },
  };
}
