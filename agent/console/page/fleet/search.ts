// Matches words and numbers as a person means them. Select-all follows a search, so where a query
// can be read in two ways, the narrower one is taken.
import type { Panel } from '../data/fleet';

type Tokens = string[];

/** What a search looks at in a panel. */
interface SearchIndex {
  /** What people call it: its name, id, site, tags and the cells of further columns. */
  names: Tokens[];
  /** Those cells after their headers, which count only before a number, as in `Filiale 5`. */
  headed: Tokens[];
  /** Its address and codes. Their numbers count only with their neighbours, as in `10.1.2`. */
  technical: Tokens[];
  /** Its profile, MAC, model and serial number, of which any longer piece may be given. */
  codes: string[];
}

type Test = (index: SearchIndex) => boolean;

/** Letters that Unicode does not take apart into a base and an accent. */
const plainLetters: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
};
/** In scripts that are written without spaces, each character is a token. */
const unspaced = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}';
const token = new RegExp(`\\d+|[${unspaced}]|[^\\P{L}${unspaced}]+`, 'gu');
const shortestCode = 4;

const isNumber = (text = ''): boolean => /^\d+$/.test(text);

function pieces(text = ''): string[] {
  const plain = text.normalize('NFKD').toLowerCase().replace(/\p{M}/gu, '');
  return plain.replace(/[^ -~]/g, (letter) => plainLetters[letter] ?? letter).match(token) ?? [];
}

/** `Köln Nr. 05` gives `koln` and `5`. */
function tokens(text?: string): Tokens {
  return pieces(text)
    .filter((piece, i, all) => !(i > 0 && /^n[ro]$/.test(piece) && isNumber(all[i + 1])))
    .map((piece) => piece.replace(/^0+(?=\d)/, ''));
}

/** Kept, since the list is searched again after each letter and each change in the fleet. */
const indexes = new WeakMap<Panel['info'], SearchIndex & { model?: string; serial?: string }>();

function searchIndex({ info, lastState }: Panel): SearchIndex {
  const { model, serial_number: serial } = lastState ?? {};
  const known = indexes.get(info);
  if (known && known.model === model && known.serial === serial) return known;
  const { id, name, site, address, profile, mac, tags = [], labels = {} } = info;
  const codes = [profile, mac, model, serial];
  const index = {
    names: [id, name, site, ...tags, ...Object.values(labels)].map(tokens),
    headed: Object.entries(labels).map(([header, value]) => tokens(`${header} ${value}`)),
    technical: [address, ...codes].map(tokens),
    codes: codes.map((code) => pieces(code).join('')),
  };
  indexes.set(info, { ...index, model, serial });
  return index;
}

/** Stands in a phrase for whichever number. */
const anyNumber = '#';

/** A word may be begun. A number must be whole. */
function tokenTest(wanted: string): (found?: string) => unknown {
  if (wanted === anyNumber) return isNumber;
  return isNumber(wanted) ? (found) => found === wanted : (found) => found?.startsWith(wanted);
}

function phraseTest(phrase: Tokens): Test {
  const tests = phrase.map(tokenTest);
  const hasPhrase = (text: Tokens): boolean =>
    text.some((_, start) => tests.every((fits, i) => fits(text[start + i])));
  const isLoneNumber = phrase.length === 1 && isNumber(phrase[0]);
  const isNumbered = phrase.length > 1 && (isNumber(phrase.at(-1)) || phrase.at(-1) === anyNumber);
  return ({ names, headed, technical }) =>
    names.some(hasPhrase) ||
    (isNumbered && headed.some(hasPhrase)) ||
    (!isLoneNumber && technical.some(hasPhrase));
}

/** A term is what stands between spaces. */
function termTest(term: string): Test {
  const inOrder = phraseTest(tokens(term));
  const code = pieces(term).join('');
  const mayBeCode = code.length >= shortestCode && /\d/.test(code) && !term.includes('.');
  return (index) => inOrder(index) || (mayBeCode && index.codes.some((own) => own.includes(code)));
}

/**
 * The panels that have every term of `query`. A number belongs to the word before it, so
 * `Filiale 5` is not `Filiale 12, window 5`, unless no panel is numbered after that word.
 */
export function searchPanels(panels: Panel[], query: string): Panel[] {
  const matches = (test: Test) => (panel: Panel) => test(searchIndex(panel));
  const terms = query
    .replace(/(?<=\S\s+)n[ro]\.?\s*(?=\d)/gi, '')
    .split(/\s+/)
    .filter((term) => tokens(term).length > 0);
  const tests: Test[] = [];
  for (const [i, term] of terms.entries()) {
    const [own, before] = [tokens(term), tokens(terms[i - 1])];
    const word = before.at(-1);
    const follows = word && !isNumber(word) && isNumber(own[0]) && !/\d\.\d/.test(term);
    if (follows && panels.some(matches(phraseTest([word, anyNumber])))) {
      if (before.length === 1) tests.pop();
      tests.push(phraseTest([word, ...own]));
    } else {
      tests.push(termTest(term));
    }
  }
  return tests.reduce((left, test) => left.filter(matches(test)), panels);
}
