// Asks before the user leaves a page that has unsaved edits.
import { confirm } from './dialog';

let hasEdits = (): boolean => false;

/** Guards the present page until `signal` aborts. */
export function guardEdits(signal: AbortSignal, isDirty: () => boolean): void {
  hasEdits = () => !signal.aborted && isDirty();
  addEventListener('beforeunload', (event) => hasEdits() && event.preventDefault(), { signal });
}

export async function mayLeave(): Promise<boolean> {
  const words = 'What you have changed here is not saved yet.';
  return !hasEdits() || confirm('Leave without saving?', words, 'Discard changes');
}

/** Calls `navigate` when the address changes, or puts it back if the user would rather stay. */
export function onNavigation(signal: AbortSignal, navigate: () => void): void {
  let asking = false;
  const onHashChange = async ({ oldURL }: HashChangeEvent): Promise<void> => {
    if (asking) return;
    asking = true;
    const leaves = await mayLeave();
    asking = false;
    if (!leaves) return history.pushState(null, '', oldURL);
    for (const dialog of document.querySelectorAll('dialog')) dialog.close();
    navigate();
  };
  addEventListener('hashchange', onHashChange, { signal });
}
