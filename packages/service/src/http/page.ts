import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { InputError, quoteValue } from '@halfstep/errors';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Guard } from '../access/guard.ts';

export const SIGN_IN_PATH = '/sign-in';

/** The status page's stylesheet is served only after signing in, so the form needs its own copy. */
const SIGN_IN_STYLE = `
:root{color-scheme:light dark;--page:#f5f6f8;--card:#fff;--rule:#e2e5ea;--text:#1b2028;--muted:#5f6877;--accent:#2f62d0;--bad:#bf2f2f}
@media (prefers-color-scheme:dark){:root{--page:#0f1217;--card:#171b22;--rule:#2a303b;--text:#e3e7ed;--muted:#98a2b1;--accent:#7ba4f7;--bad:#f28585}}
body{margin:20vh 12px 0;background:var(--page);color:var(--text);font:13px/1.5 Inter,system-ui,sans-serif}
form{display:grid;gap:8px;max-width:300px;margin:auto;padding:24px;border:1px solid var(--rule);border-radius:8px;background:var(--card)}
h1{display:flex;align-items:center;gap:8px;margin:0 0 8px;font-size:15px;font-weight:600}
p{margin:0 0 8px;color:var(--muted)}
[role=alert]{color:var(--bad)}
input,button{height:32px;box-sizing:border-box;padding:0 10px;border:1px solid var(--rule);border-radius:6px;background:none;color:inherit;font:inherit}
button{border:0;background:var(--accent);color:var(--card);font-weight:500;cursor:pointer}
:focus-visible{outline:2px solid var(--accent);outline-offset:1px}`;

const SIGN_IN_ICON =
  '<svg width="20" height="20" aria-hidden="true"><rect width="20" height="20" rx="5" fill="#2f62d0"/><path d="M4 6h4v4h4v4h4" fill="none" stroke="#fff" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/></svg>';

/** Keeps the view across signing in: a browser carries the fragment of a form's action over the redirect. */
const SIGN_IN_SCRIPT = `onsubmit = ({ target }) => { target.action = '${SIGN_IN_PATH}' + location.hash; };`;

function hashOf(inline: string): string {
  return `'sha256-${createHash('sha256').update(inline).digest('base64')}'`;
}

function policyOf(scripts: string, styles: string): string {
  return [
    ...["default-src 'none'", `script-src ${scripts}`, `style-src ${styles}`],
    ...["connect-src 'self'", "img-src 'self' data:", "font-src 'self'"],
    ...["base-uri 'none'", "form-action 'self'", "frame-ancestors 'none'"],
  ].join('; ');
}

export const SAFETY_HEADERS = {
  'content-security-policy': policyOf("'self'", "'self'"),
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

export function sendSignIn(reply: FastifyReply, wasWrong = false): FastifyReply {
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Sign in to halfstep</title><link rel="icon" href="data:,"><style>${SIGN_IN_STYLE}</style><script>${SIGN_IN_SCRIPT}</script>`;
  const note = wasWrong
    ? '<p role="alert">That is not the token. Enter the value of HALFSTEP_TOKEN.</p>'
    : '<p>Enter the value of HALFSTEP_TOKEN.</p>';
  const field =
    '<label for="token">Token</label><input id="token" name="token" type="password" required autofocus>';
  const form = `<form method="post" action="${SIGN_IN_PATH}"><h1>${SIGN_IN_ICON}halfstep</h1>${field}${note}<button>Sign in</button></form>`;
  return reply
    .code(401)
    .header('content-security-policy', policyOf(hashOf(SIGN_IN_SCRIPT), hashOf(SIGN_IN_STYLE)))
    .type('text/html; charset=utf-8')
    .send(`<!doctype html><html lang="en">${head}${form}</html>`);
}

export function servePage(app: FastifyInstance, guard: Guard, folder: string): void {
  // The form parser has its own scope, so that no other route accepts form data.
  void app.register(async (scope) => {
    scope.addContentTypeParser(
      'application/x-www-form-urlencoded',
      { parseAs: 'string', bodyLimit: 4096 },
      (_, body, done) => done(null, body),
    );
    scope.post(SIGN_IN_PATH, async ({ body, headers }, reply) => {
      const offered = new URLSearchParams(String(body)).get('token') ?? '';
      const cookie = guard.signIn(offered.trim(), headers.origin?.startsWith('https:') ?? false);
      return cookie ? reply.header('set-cookie', cookie).redirect('/', 303) : sendSignIn(reply, true);
    });
  });

  app.setNotFoundHandler(async ({ method, url, headers }, reply) => {
    const [path] = url.split('?');
    const isView = !path.startsWith('/api/') && (path === '/' || headers.accept?.includes('text/html'));
    // No segment of the path may start with a dot, so that no path leads out of the folder.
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
    // The bundler names assets by a hash of their contents, so they can be cached for good.
    if (file.startsWith('/assets/'))
      void reply.header('cache-control', 'private, max-age=31536000, immutable');
    return reply
      .code(200)
      .type(String(TYPES[extname(file)]))
      .send(bytes);
  });
}
