// Imports a sheet. The console reads it and says what it would do; this asks what is left open.
import type { ImportPreview, SheetUpload } from 'messages';
import { base64, json } from '../data/api';
import type { Site } from '../data/fleet';
import { count, errorText, number, sentence, someOf } from '../data/format';
import { confirm } from '../ui/dialog';
import { type Child, div, fill, h, span } from '../ui/dom';
import { asOptions, checkbox, field, fileButton, group, type Option, select } from '../ui/inputs';
import { banner, hint, loading, showFaults } from '../ui/parts';
import { toast } from '../ui/toast';
import { changeList, changeSummary, meaningName } from './changes';
import { areEditable, workDialog } from './dialog';
import { saveEdit } from './edit';
import { profileOptions } from './fields';

const sheetTypes = '.csv,.tsv,.txt,.xlsx';
const largestFile = 8 * 1024 * 1024;

/** What the user has answered, by header or by model. */
type Answers = Map<string, string>;

function section(title: string, help: Child, className: string, fields: Child[]): Child {
  return (
    fields.length > 0 &&
    div('stack tight', h('strong', {}, title), hint(help), group(title, className, fields))
  );
}

function columnQuestions(preview: ImportPreview, answers: Answers, onAnswer: () => void): Child {
  const { columns = [], meanings = [] } = preview;
  const options = meanings.map((meaning): Option => [meaning, meaningName(meaning)]);
  const question = ({ header = '', meaning = '', example }: ImportPreview.Column): Child => {
    const answer = (chosen: string): void => {
      answers.set(header, chosen);
      onAnswer();
    };
    const chooser = select(options, meaning, answer, { 'aria-label': `Column ${header}` });
    return field(header, chooser, example ?? 'Empty');
  };
  const unknown = columns.filter((column) => column.unknown).map(({ header = '' }) => header);
  const help =
    unknown.length > 0 &&
    `Kept as further columns unless you choose otherwise: ${someOf(unknown, 6)}.`;
  return section('Columns', help, 'matches', columns.map(question));
}

/** `guesses` has each model that was ever unknown, so that an answer can be changed. */
function modelQuestions(
  site: Site,
  guesses: Answers,
  models: Answers,
  onAnswer: () => void,
): Child {
  const question = ([model, guess]: [string, string]): Child => {
    const options: Option[] = [
      ['', guess ? `A guess: ${guess}` : 'Choose…'],
      ...profileOptions(site),
    ];
    const answer = (chosen: string): void => {
      models.set(model, chosen);
      onAnswer();
    };
    const name = model || 'No model';
    return field(
      name,
      select(options, models.get(model) ?? '', answer, { 'aria-label': `Profile for ${name}` }),
    );
  };
  const help = 'Choose the family that each belongs to.';
  return section('Unknown models', help, 'matches models', [...guesses].map(question));
}

function remarks({ problems = [], warnings = [], columns, missing_columns }: ImportPreview): Child {
  // The problems would say to change the file, which is not needed here.
  if (columns && missing_columns) {
    return banner('note', 'Say which column holds:', missing_columns.map(meaningName).join(', '));
  }
  return div(
    'banners',
    problems.map((problem) => banner('bad', '', sentence(problem))),
    warnings.map((warning) => banner('warn', '', sentence(warning))),
  );
}

function hasEffect({ added, changed, removed }: ImportPreview): boolean {
  return Boolean(added ?? changed ?? removed);
}

export function openImportDialog(site: Site): void {
  if (!areEditable([site])) return;
  let upload: SheetUpload = {};
  let shown: ImportPreview | undefined;
  let requests = 0;
  const columns: Answers = new Map();
  const models: Answers = new Map();
  const guesses: Answers = new Map();
  const fileName = span('hint', 'Excel (.xlsx) or CSV, with a name, a model and an address a row.');
  const body = div('stack');

  const draw = (preview: ImportPreview): void => {
    const { sheets = [], sheet = '', unknown_models = [] } = preview;
    for (const { model = '', guess = '' } of unknown_models) guesses.set(model, guess);

    const turnTo = (name: string): unknown => startOver({ ...upload, sheet: name });
    const setRemoval = (on: boolean): void => {
      upload.remove_missing = on;
      void plan();
    };
    const removal = checkbox(
      'check',
      'Remove panels that are not in this file',
      upload.remove_missing,
      setRemoval,
    );
    const controls = (): HTMLElement[] => [...body.querySelectorAll<HTMLElement>('select, input')];
    const focused = controls().indexOf(document.activeElement as HTMLElement);
    fill(
      body,
      sheets.length > 1 && field('Sheet', select(asOptions(sheets), sheet, turnTo)),
      columnQuestions(preview, columns, plan),
      modelQuestions(site, guesses, models, plan),
      site.panels.size > 0 && removal,
      remarks(preview),
      !preview.problems && [changeSummary(preview), changeList(preview)],
    );
    controls()[focused]?.focus({ preventScroll: true });
  };
  const plan = async (): Promise<void> => {
    const request = ++requests;
    dialog.main.disabled = true;
    const profiles = Object.fromEntries([...models].filter(([, profile]) => profile));
    try {
      const asked: SheetUpload = { ...upload, columns: Object.fromEntries(columns), profiles };
      const parameters = { site: site.name };
      const preview = await json<ImportPreview>('inventory/import', { parameters, body: asked });
      if (request !== requests) return;
      shown = preview;
      fill(dialog.notes);
      draw(preview);
      dialog.main.disabled = Boolean(preview.problems) || !hasEffect(preview);
    } catch (error) {
      if (request !== requests) return;
      body.querySelector('.loading')?.remove();
      showFaults(dialog.notes, `${upload.file_name} was not read.`, errorText(error));
    }
  };
  const startOver = (fresh: SheetUpload): Promise<void> => {
    upload = fresh;
    for (const answers of [columns, models, guesses]) answers.clear();
    fill(body, loading('Reading…'));
    return plan();
  };
  const load = async (file: File): Promise<void> => {
    try {
      if (file.size > largestFile)
        throw new Error('It is larger than 8 MB; save only the list of panels.');
      const content = await base64(file);
      fill(fileName, file.name);
      dialog.element.classList.add('wide');
      await startOver({ file_name: file.name, content });
    } catch (error) {
      showFaults(dialog.notes, `${file.name} was not read.`, errorText(error));
    }
  };

  const store = async (): Promise<void> => {
    const { added = [], changed = [], removed = [], inventory_version } = shown ?? {};
    const gone = someOf(removed.map(({ name, id = '' }) => name ?? id));
    const question = `Remove ${count(removed.length, 'panel')}?`;
    if (
      removed.length > 0 &&
      !(await confirm(question, `The file lacks ${gone}.`, 'Import and remove'))
    ) {
      return;
    }
    const wasOutdated = site.health?.inventory_version !== inventory_version;
    const fault = await saveEdit(site, {
      put_panels: [...added, ...changed.flatMap(({ after }) => after ?? [])],
      delete_panels: removed.map(({ id = '' }) => id),
      inventory_version,
    });
    if (fault && wasOutdated) {
      await plan();
      dialog.finish(
        'Someone has changed the panels meanwhile. Above is what the import would do now.',
      );
    } else if (dialog.finish(fault)) {
      const [a, c, r] = [added, changed, removed].map(({ length }) => number(length));
      toast('good', `Imported: ${a} added, ${c} changed, ${r} removed.`);
    }
  };

  const dialog = workDialog(
    `Import panels to ${site.name}`,
    [div('upload', fileButton('Choose a file', sheetTypes, load), fileName), body],
    'Import',
    store,
  );
  dialog.main.disabled = true;
  dialog.element.addEventListener('dragover', (event) => event.preventDefault());
  dialog.element.addEventListener('drop', (event) => {
    event.preventDefault();
    const file = event.dataTransfer?.files[0];
    if (file) void load(file);
  });
}
