import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../.ci/commands.mjs';

const read = (path: string) => readFileSync(join(root, path), 'utf8');
const withoutCodeBlocks = (markdown: string) => markdown.replaceAll(/^ *```[^]*?^ *```/gm, '');

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(markdown: string) {
  return [...withoutCodeBlocks(markdown).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function brokenLinks(page: string, markdown = read(page)) {
  const links = [...withoutCodeBlocks(markdown).matchAll(/\]\((?!\w+:)([^)]+)\)/g)].map(([, link]) => link);
  return links.filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(root, target))) return true;
    return anchor !== undefined && !anchorsOf(read(target)).includes(anchor);
  });
}

const pages = ['.', 'docs'].flatMap((folder) =>
  readdirSync(join(root, folder)).flatMap((name) => (name.endsWith('.md') ? `${folder}/${name}` : [])),
);

test('a link to a missing file or heading is noticed', () => {
  const markdown = '[a](docs/relay.md#events) [b](docs/none.md) [c](docs/relay.md#none) [d](#none) [e](#limits)';
  expect(brokenLinks('README.md', markdown)).toEqual(['docs/none.md', 'docs/relay.md#none', '#none']);
});

test.each(pages)('every relative link in %s resolves', (page) => {
  expect(brokenLinks(page)).toEqual([]);
});

test('the README lists every page of the manual', () => {
  const unlisted = pages.filter((page) => page.startsWith('docs/') && !read('README.md').includes(`](${page})`));
  expect(unlisted).toEqual([]);
});
