// The troubleshooting guide of the manual, which the build has turned into help.html.
import { errorText } from '../data/format';
import { div, fill, h, span } from '../ui/dom';
import { banner, hint, loading, pageHeader } from '../ui/parts';
import { address, type Context } from '../view';
import { anchorOf } from './links';

/** Not by `fetch`, since the console's security policy lets no script parse a string as HTML. */
function loadGuide(): Promise<HTMLElement> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('GET', 'help.html');
    request.responseType = 'document';
    request.onloadend = () =>
      request.status === 200
        ? resolve(request.response.body)
        : reject(new Error('The console cannot be reached.'));
    request.send();
  });
}

/** The console has no other page of the manual, so a link to one becomes the name of its file. */
function adaptLink(link: HTMLAnchorElement): void {
  const href = link.getAttribute('href') ?? '';
  const { protocol, pathname, hash } = new URL(href, 'manual:/guides/troubleshooting.md');
  if (protocol !== 'manual:') return;
  if (href.startsWith('#')) link.href = address('help', { section: hash.slice(1) });
  else link.replaceWith(...link.childNodes, span('none', ` (${pathname.slice(1)})`));
}

export function helpView({ parameters }: Context): HTMLElement {
  const article = h('article', { class: 'card guide' }, loading());
  const show = (guide: HTMLElement): void => {
    guide.querySelector('h1')?.remove();
    guide.querySelectorAll('a').forEach(adaptLink);
    const contents = h('ul', { 'aria-label': 'Symptoms' });
    let wanted: HTMLElement | undefined;
    for (const heading of guide.querySelectorAll('h2')) {
      const section = anchorOf(heading.innerText);
      contents.append(
        h('li', {}, h('a', { href: address('help', { section }) }, heading.innerText)),
      );
      if (section === parameters.get('section')) wanted = heading;
    }
    guide.querySelector('h2')?.before(contents);
    fill(article, [...guide.children]);
    wanted?.setAttribute('tabindex', '-1');
    wanted?.focus();
    wanted?.scrollIntoView();
  };
  loadGuide().then(show, (error) => fill(article, banner('bad', errorText(error))));
  const manual =
    'The other pages of the manual are in /usr/share/doc/panelfleet where the package is installed, and in docs of the source.';
  return div(
    'page narrow',
    pageHeader('Help', 'Troubleshooting by symptom'),
    article,
    hint(manual),
  );
}
