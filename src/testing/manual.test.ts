import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../.ci/commands.mjs';

/** Setting a variable, `curl` (an alias there), `&&` and `||`, a continued line, a glob, and npm's bare `--`. */
const NOT_POWERSHELL = /^(?:export )?\w+=|^curl |&&|\|\||\\$|\*\.\w|^npm .* -- /;

/** The lines of shell blocks that fail in PowerShell, unless the line or the next block gives a second form. */
function withoutPowerShellForm(markdown: string) {
  const blocks = [...markdown.matchAll(/^ *```(\w*)\n([^]*?)^ *```/gm)];
  return blocks.flatMap(([, language, code], index) => {
    // A block with sudo is for a Linux or macOS server.
    if (!/^(?:sh|bash)$/.test(language) || /\bsudo /.test(code) || blocks[index + 1]?.[1] === 'powershell') return [];
    return code.split('\n').filter((line) => NOT_POWERSHELL.test(line.trim()) && !line.includes('# PowerShell:'));
  });
}

test('a command without a PowerShell form is noticed', () => {
  const block = '```sh\nA=1 npm start\n```\n';
  expect(withoutPowerShellForm(block)).toEqual(['A=1 npm start']);
  expect(withoutPowerShellForm(`${block}\n\`\`\`powershell\n$env:A = 1\n\`\`\`\n`)).toEqual([]);
});

const pages = readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));

test.each(['README.md', ...pages])('the commands in %s work in PowerShell, or have a second form', (page) => {
  expect(withoutPowerShellForm(readFileSync(join(root, page), 'utf8'))).toEqual([]);
});
