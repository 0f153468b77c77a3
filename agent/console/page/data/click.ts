// A click is lost if its target moves or is redrawn between press and release, so news waits.

/** A release may never come, as when a menu of the browser's own opens. */
const longestClick = 1000;

let click = Promise.resolve();
let finish = (): void => undefined;

function onPress(): void {
  click = new Promise((resolve) => {
    finish = resolve;
    setTimeout(resolve, longestClick);
  });
}

/** The click's own event comes before any timer. */
function onRelease(): void {
  setTimeout(finish);
}

addEventListener('pointerdown', onPress, { capture: true });
addEventListener('pointerup', onRelease, { capture: true });
addEventListener('pointercancel', onRelease, { capture: true });

/** Resolves once the user is not in the middle of a click. */
export const afterClick = (): Promise<void> => click;
