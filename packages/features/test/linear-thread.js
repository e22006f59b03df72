// Threads cannot load TypeScript by themselves.
import { register } from 'tsx/esm/api';

register();
const { serveTasks } = await import('@halfstep/executor');
const { linearTasks } = await import('../src/linear/tasks.ts');
serveTasks(linearTasks);
