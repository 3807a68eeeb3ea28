import type { Command } from "./command.js";

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

export function commandHelp(name: string, { usage, description, options, examples }: Command): string {
  const rows = Object.entries(options).map(
    ([key, { value, short, help }]) =>
      [`${short ? `-${short}, ` : ""}--${key}${value ? ` ${value}` : ""}`, help] as const,
  );
  return `Usage: aslmodel ${name} ${usage}

${description}

Options:
${table(rows)}

${examples.length === 1 ? "Example" : "Examples"}:
${examples.map((example) => `  ${example}`).join("\n")}
`;
}

export function generalHelp(commands: Readonly<Record<string, string>>): string {
  return `Usage: aslmodel COMMAND [OPTION...]

An executable reference model of Arm's Scalable Matrix Extension, generated from ASL pseudocode.

Commands:
${table(Object.entries(commands))}

\`aslmodel COMMAND --help\` describes a command, and \`aslmodel --version\` gives the version.
Exit status: 0 success, 1 a mismatch or difference was found, 2 bad usage or bad input.

Example:
  aslmodel run 'fadd za.s[w8, 0], {z0.s-z1.s}' --set z0.s=1.5,2,3,4
`;
}
