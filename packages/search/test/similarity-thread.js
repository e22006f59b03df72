// Threads cannot load TypeScript by themselves.
import { register } from 'tsx/esm/api';

register();
const { serveTasks } = await import('@halfstep/executor');
const { similarityTasks } = await import('../src/similarity/tasks.ts');
serveTasks(similarityTasks);
