// Matches words and numbers as a person means them. Select-all follows a search, so where a query
// can be read in two ways, the narrower one is taken.

/** What a search looks at. */
export interface Searchable {
  /** What people call it: a name, an id, tags. */
  names: (string | undefined)[];
  /** A sheet's further columns. A header counts only before a number, as in `Filiale 5`. */
  columns?: Record<string, string>;
  /** The numbers in it count only with their neighbours, as in `10.1.2`. */
  address?: string;
  /** Models and serial numbers, of which any longer piece may be given. */
  codes?: (string | undefined)[];
}

type Tokens = string[];

/** A `Searchable` that is ready to be compared. */
export interface SearchIndex {
  names: Tokens[];
  headed: Tokens[];
  technical: Tokens[];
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

export function buildIndex({ names, columns = {}, address, codes = [] }: Searchable): SearchIndex {
  return {
    names: [...names, ...Object.values(columns)].map(tokens),
    headed: Object.entries(columns).map(([header, value]) => tokens(`${header} ${value}`)),
    technical: [address, ...codes].map(tokens),
    codes: codes.map((code) => pieces(code).join('')),
  };
}

/** Stands in a phrase for whichever number. */
const anyNumber = '#';

/** A word may be begun. A number must be whole. */
function fits(wanted: string, found: string | undefined): boolean {
  if (wanted === anyNumber) return isNumber(found);
  return isNumber(wanted) ? found === wanted : Boolean(found?.startsWith(wanted));
}

function hasPhrase(texts: Tokens[], phrase: Tokens): boolean {
  return texts.some((text) =>
    text.some((_, start) => phrase.every((wanted, i) => fits(wanted, text[start + i]))),
  );
}

function phraseTest(phrase: Tokens): Test {
  const isLoneNumber = phrase.length === 1 && isNumber(phrase[0]);
  const isNumbered = phrase.length > 1 && (isNumber(phrase.at(-1)) || phrase.at(-1) === anyNumber);
  return ({ names, headed, technical }) =>
    hasPhrase(names, phrase) ||
    (isNumbered && hasPhrase(headed, phrase)) ||
    (!isLoneNumber && hasPhrase(technical, phrase));
}

/** A term is what stands between spaces. */
function termTest(term: string): Test {
  const inOrder = phraseTest(tokens(term));
  const code = pieces(term).join('');
  const mayBeCode = code.length >= shortestCode && /\d/.test(code) && !term.includes('.');
  return (index) => inOrder(index) || (mayBeCode && index.codes.some((own) => own.includes(code)));
}

/**
 * Tells whether something has every term of `query`. A number belongs to the word before it, so
 * `Filiale 5` is not `Filiale 12, window 5`, unless nothing in `all` is numbered after that word.
 */
export function matcher(query: string, all: SearchIndex[]): Test {
  const terms = query
    .replace(/(?<=\S\s+)n[ro]\.?\s*(?=\d)/gi, '')
    .split(/\s+/)
    .filter((term) => tokens(term).length > 0);
  const tests: Test[] = [];
  for (const [i, term] of terms.entries()) {
    const [own, before] = [tokens(term), tokens(terms[i - 1])];
    const word = before.at(-1);
    const follows = word && !isNumber(word) && isNumber(own[0]) && !/\d\.\d/.test(term);
    if (follows && all.some(phraseTest([word, anyNumber]))) {
      if (before.length === 1) tests.pop();
      tests.push(phraseTest([word, ...own]));
    } else {
      tests.push(termTest(term));
    }
  }
  return (index) => tests.every((test) => test(index));
}
