// Checks that no folders import each other in a circle, at any depth. Usage: node .ci/folders.mjs [FOLDER]
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { parseSync } from 'vite';
import { fail, root } from './commands.mjs';

/** The folders of `app`, lowest first. Each may use only those before it. */
const APP_FLOORS = ['ui', 'data', 'parts', 'dialogs', 'pages', 'shell'].map((name) => `app/${name}`);

/** @type {Record<string, string[] | undefined>} The folders that run in a browser, and all that each may use. `..` holds the design tokens. */
const BROWSER_FOLDERS = { filemaker: [], webhooks: ['filemaker'], app: ['filemaker', 'webhooks', '..'] };

/**
 * @param {string} folder
 * @param {string} file Relative to `folder`, as are the results.
 * @returns {string[]} What the file imports from the project, types and imports on demand included.
 */
function importsOf(folder, file) {
  const source = readFileSync(join(folder, file), 'utf8');
  const { staticImports, staticExports, dynamicImports } = parseSync(file, source).module;
  return [
    ...staticImports.map(({ moduleRequest }) => moduleRequest.value),
    ...staticExports.flatMap(({ entries }) => entries.flatMap(({ moduleRequest }) => moduleRequest?.value ?? [])),
    ...dynamicImports.map(({ moduleRequest: { start, end } }) => source.slice(start + 1, end - 1)),
  ]
    .filter((path) => path.startsWith('.'))
    .map((path) => posix.join(posix.dirname(file), path));
}

/**
 * The two sibling folders where the paths part. A folder's own files count as one more sibling, written `folder/*`.
 * @param {string} from
 * @param {string} to
 * @returns {[string, string]}
 */
function siblings(from, to) {
  const [a, b] = [
    [...from.split('/').slice(0, -1), '*'],
    [...to.split('/').slice(0, -1), '*'],
  ];
  const depth = a.findIndex((name, index) => name !== b[index]) + 1 || a.length;
  return [a.slice(0, depth).join('/'), b.slice(0, depth).join('/')];
}

const folder = process.argv[2] ?? join(root, 'src');
const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll('\\', '/'))
  // Tests may use any part of the product to set their scene.
  .filter((file) => /\.tsx?$/.test(file) && !/\.test\.ts$|^testing\//.test(file));
if (files.length === 0) fail(`${folder} holds no source files.`);

/** @type {Map<string, Map<string, string>>} For each folder, the folders that it imports, with one example each. */
const edges = new Map();
/** @type {string[]} */
const problems = [];
for (const file of files) {
  for (const imported of importsOf(folder, file)) {
    const [from, to] = siblings(file, imported);
    if (from === to) continue;
    const example = `${file} imports ${imported}`;
    edges.set(from, (edges.get(from) ?? new Map()).set(to, example));
    if (to === 'app' || BROWSER_FOLDERS[from]?.includes(to) === false)
      problems.push(`${from} may not use ${to}:\n  ${example}`);
    if (APP_FLOORS.includes(from) && APP_FLOORS.indexOf(to) > APP_FLOORS.indexOf(from))
      problems.push(`${from} may not use ${to}, which is above it:\n  ${example}`);
  }
}

/** @type {Set<string>} */
const finished = new Set();

/**
 * @param {string} name
 * @param {string[]} trail The folders whose imports led here.
 * @returns {void}
 */
function findCircles(name, trail) {
  if (finished.has(name)) return;
  if (trail.includes(name)) {
    const circle = trail.slice(trail.indexOf(name));
    const examples = circle.map((from, index) => edges.get(from)?.get(circle[index + 1] ?? name));
    problems.push([`These folders import each other: ${circle.join(', ')}`, ...examples].join('\n  '));
    return;
  }
  for (const next of edges.get(name)?.keys() ?? []) findCircles(next, [...trail, name]);
  finished.add(name);
}

for (const name of edges.keys()) findCircles(name, []);
if (problems.length > 0) fail(problems.join('\n'));
console.log(`No circle among the folders of ${files.length} files.`);
