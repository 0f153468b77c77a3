// The routes, their test, and what was sent down them.
import type { AlertOverview, Delivery } from 'messages';
import { overview, refreshAlerts, testRoutes } from '../data/alerts';
import { count, sentence } from '../data/format';
import { dateTime } from '../data/time';
import { helpLinks } from '../help/links';
import { type Child, div, h, refill } from '../ui/dom';
import { badge, busyButton, button, card, hint } from '../ui/parts';
import { toast, toastError } from '../ui/toast';
import type { Context } from '../view';

const deliveriesAtFirst = 8;

const mailHelp = (): Child => helpLinks(['No mail came']);

function row(title: Child, details: Child, fault: string | undefined): HTMLElement {
  const failure = fault && h('p', { class: 'fault' }, sentence(fault), mailHelp());
  return h('li', {}, div('about', title, hint(details), failure));
}

function routeRow({ name, to, filter, fault, waiting }: AlertOverview.Route): HTMLElement {
  const queue = waiting !== undefined && badge('plain', `${count(waiting, 'alert')} to tell`);
  const title = div('badges', h('strong', {}, name), fault && badge('bad', 'Failing'), queue);
  return row(title, [to, filter && ` · ${filter}`], fault);
}

function deliveryRow({ route, at, text, sent, fault, to, attempts = 1 }: Delivery): HTMLElement {
  const failed = attempts > 1 ? `Failed ${attempts} times` : 'Failed';
  const outcome = sent ? badge('good', 'Sent') : badge('bad', failed);
  return row(h('p', {}, text), [outcome, ` ${dateTime(at)} · ${route}: ${to}`], fault);
}

export function notificationCards({ fleet, mayChange }: Context): {
  element: HTMLElement;
  draw(): void;
} {
  let listed = deliveriesAtFirst;
  const [routeList, log] = [h('div'), h('div')];

  const runTest = async (): Promise<void> => {
    try {
      const outcomes = await testRoutes();
      const failed = outcomes.filter(({ fault }) => fault);
      for (const { route, fault } of failed) toast('bad', `${route}: ${fault}`, mailHelp());
      if (failed.length === 0) toast('good', `Sent down ${count(outcomes.length, 'route')}.`);
    } catch (error) {
      toastError(error);
    }
    await refreshAlerts(fleet);
  };
  const test = busyButton('Send a test', runTest);
  const more = button('Show more', () => {
    listed = Infinity;
    draw();
  });
  const sent = card('Sent', [log, more]);
  const element = div('stack', card('Who is told', routeList, mayChange && test), sent);

  const draw = (): void => {
    const { routes = [], deliveries = [] } = overview() ?? {};
    const rows = (items: Child[]): HTMLElement => h('ul', { class: 'alert-rows' }, items);
    const nobody = 'Nobody. For mail or chat, add routes under notify in the console’s config.';
    refill(routeList, routes.length > 0 ? rows(routes.map(routeRow)) : hint(nobody));
    refill(log, rows(deliveries.slice(0, listed).map(deliveryRow)));
    element.hidden = !overview();
    test.hidden = routes.length === 0;
    sent.hidden = deliveries.length === 0;
    more.hidden = deliveries.length <= listed;
  };
  return { element, draw };
}
