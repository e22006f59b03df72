import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { InputError, quoteValue } from '@halfstep/errors';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Guard } from '../access/guard.ts';

export const SIGN_IN_PATH = '/sign-in';

const SIGN_IN_STYLE =
  ':root{color-scheme:light dark;font:16px system-ui}form{display:grid;gap:.75rem;max-width:22rem;margin:20vh auto;padding:1rem}h1,p{margin:0}input,button{font:inherit;padding:.5rem}';

export const SAFETY_HEADERS = {
  'content-security-policy': [
    ...[
      "default-src 'none'",
      "script-src 'self'",
      "connect-src 'self'",
      "img-src 'self' data:",
      "font-src 'self'",
    ],
    `style-src 'self' 'sha256-${createHash('sha256').update(SIGN_IN_STYLE).digest('base64')}'`,
    ...["base-uri 'none'", "form-action 'self'", "frame-ancestors 'none'"],
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

const TYPES: Readonly<Record<string, string | undefined>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export function sendSignIn(reply: FastifyReply, note = 'Enter the value of HALFSTEP_TOKEN.'): FastifyReply {
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Sign in to halfstep</title><link rel="icon" href="data:,"><style>${SIGN_IN_STYLE}</style>`;
  const fields = '<input id="token" name="token" type="password" required autofocus><button>Sign in</button>';
  const form = `<form method="post" action="${SIGN_IN_PATH}"><h1>halfstep</h1><label for="token">Token</label>${fields}<p>${note}</p></form>`;
  return reply
    .code(401)
    .type('text/html; charset=utf-8')
    .send(`<!doctype html><html lang="en">${head}${form}</html>`);
}

export function servePage(app: FastifyInstance, guard: Guard, folder: string): void {
  // In a scope of its own, so that no other route takes a form.
  void app.register(async (scope) => {
    scope.addContentTypeParser(
      'application/x-www-form-urlencoded',
      { parseAs: 'string', bodyLimit: 4096 },
      (_, body, done) => done(null, body),
    );
    scope.post(SIGN_IN_PATH, async ({ body, headers }, reply) => {
      const offered = new URLSearchParams(String(body)).get('token') ?? '';
      const cookie = guard.signIn(offered.trim(), headers.origin?.startsWith('https:') ?? false);
      return cookie
        ? reply.header('set-cookie', cookie).redirect('/', 303)
        : sendSignIn(reply, 'That is not the token. Try again.');
    });
  });

  app.setNotFoundHandler(async ({ method, url, headers }, reply) => {
    const [path] = url.split('?');
    const isView = !path.startsWith('/api/') && (path === '/' || headers.accept?.includes('text/html'));
    // No step may start with a dot, so no path leads out of the folder.
    const isFile = /^(\/[\w-][\w.-]*)+$/.test(path) && TYPES[extname(path)] !== undefined;
    const file = isFile ? path : isView ? '/index.html' : undefined;
    const bytes =
      file &&
      (method === 'GET' || method === 'HEAD') &&
      (await readFile(join(folder, file)).catch(() => undefined));
    if (!bytes)
      throw new InputError(
        'UNKNOWN_ROUTE',
        `There is no ${method} ${quoteValue(path)}. The routes are in /api/openapi.json.`,
      );
    // The bundler names these by their contents.
    if (file.startsWith('/assets/'))
      void reply.header('cache-control', 'private, max-age=31536000, immutable');
    return reply
      .code(200)
      .type(String(TYPES[extname(file)]))
      .send(bytes);
  });
}
