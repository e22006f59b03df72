// Threads cannot load TypeScript by themselves.
import { register } from 'tsx/esm/api';

register();
await import('./handlers.ts');
