import { jobJsonSchema } from '@halfstep/pipeline';
import { examples, type AddCommand } from '../context.ts';

export const addSchema: AddCommand = (program, context) => {
  program
    .command('schema')
    .description('print the JSON Schema of job files, for editors')
    .addHelpText('after', examples('schema > job.schema.json'))
    .action(() => context.output.write(`${JSON.stringify(jobJsonSchema(), null, 2)}\n`));
};
