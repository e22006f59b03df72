// Loaded before bin/halfstep.js, this prints the parser's commands in place of running one.
// The help would not do, as it hides flags that work, such as --metrics and --no-header.
import { createRequire } from 'node:module';

const { Command } = createRequire(process.argv[1])('commander');

/**
 * @param {import('commander').Command} command
 * @param {string} path
 * @returns {string[]}
 */
function namesOf(command, path) {
  const subject = (name, { variadic, argChoices = [] }) => [
    name,
    ...(variadic ? [`${name} takes several values`] : []),
    ...argChoices.map((choice) => `${name} = ${choice}`),
  ];
  // Callers give arguments by position, so what the help calls them may change.
  const positions = command.registeredArguments.flatMap((argument, at) => [
    ...subject(`${path} argument ${at + 1}`, argument),
    ...(argument.required ? [] : [`${path} argument ${at + 1} may be left out`]),
  ]);
  const flags = command
    .createHelp()
    .visibleOptions(command)
    .concat(command.options)
    .flatMap((option) => {
      // A flag that is made from a job key lists its choices only as its value's name.
      const listed = /<([^|<>…]+(?:\|[^|<>…]+)+)>/.exec(option.flags)?.[1].split('|');
      const name = `${path} ${option.long ?? option.short}`;
      return [
        ...subject(name, { variadic: option.variadic, argChoices: option.argChoices ?? listed }),
        ...(option.required || option.optional ? [`${name} takes a value`] : []),
        ...(option.required ? [] : [`${name} needs no value`]),
        ...(option.short ? [`${path} ${option.short}`] : []),
      ];
    });
  const inner = command.commands.flatMap((each) =>
    [each.name(), ...each.aliases()].flatMap((name) => namesOf(each, `${path} ${name}`)),
  );
  return [path, ...positions, ...flags, ...inner];
}

Command.prototype.parseAsync = async function () {
  process.stdout.write(JSON.stringify(namesOf(this, 'halfstep')));
  return this;
};
