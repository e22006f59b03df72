import { examples, type AddCommand } from '../context.ts';

export const addShell: AddCommand = (program, context) => {
  program
    .command('shell')
    .description('a Node REPL with the library loaded and top-level await')
    .addHelpText('after', examples('shell', 'shell --master local[4] < steps.js'))
    .action(async () => (await import('../prompts/shell.ts')).runShell(context));
};
