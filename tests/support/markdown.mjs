// As much of Markdown as the manual uses: headings, fenced blocks and links.

/** The anchor that GitHub gives a heading. */
const anchorOf = (title) =>
  title
    .replace(/\]\([^)]*\)/g, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-');

function linksIn(prose) {
  const text = prose.replace(/`[^`]*`/g, '');
  const forms = [/\]\(([^)\s]+)[^)]*\)/g, /^\[[^\]]+\]: +(\S+)/gm, /\b(?:src|href)="([^"]+)"/g];
  return forms.flatMap((form) => [...text.matchAll(form)].map(([, target]) => target));
}

/**
 * Returns `{ anchors, blocks, links }`. A block is `{ language, text, line, headings }`, where
 * `headings` are the titles of the sections that it lies in, the outermost first.
 */
export function parseMarkdown(text) {
  const [anchors, blocks, prose, headings] = [[], [], [], []];
  let open;
  for (const [index, line] of text.split('\n').entries()) {
    const [, indent, language] = line.match(/^( *)```(\S*)/) ?? [];
    const [, hashes, title] = line.match(/^(#+) +(.*)/) ?? [];
    if (open && language === '') {
      open = undefined;
    } else if (open) {
      blocks.at(-1).text += `${line.slice(open.indent)}\n`;
    } else if (language !== undefined) {
      open = { indent: indent.length };
      blocks.push({ language, text: '', line: index + 1, headings: headings.filter(Boolean) });
    } else {
      prose.push(line);
      if (!title) continue;
      headings.length = hashes.length - 1;
      headings.push(title);
      let anchor = anchorOf(title);
      for (let n = 1; anchors.includes(anchor); n++) anchor = `${anchorOf(title)}-${n}`;
      anchors.push(anchor);
    }
  }
  if (open) throw new Error(`the block at line ${blocks.at(-1).line} is never closed`);
  return { anchors, blocks, links: linksIn(prose.join('\n')) };
}
