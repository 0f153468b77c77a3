// The routes, their test, and what was sent down them.
import type { AlertOverview, Delivery } from 'messages';
import { overview, refreshAlerts, testRoutes } from '../data/alerts';
import { count, dateTime, errorText, sentence } from '../data/format';
import { helpLinks } from '../help/links';
import { toast } from '../ui/dialog';
import { type Child, div, h, refill } from '../ui/dom';
import { badge, busy, button, card, hint } from '../ui/parts';
import type { Context } from '../view';

const deliveriesAtFirst = 8;

const mailHelp = (): Child => helpLinks(['No mail came']);
const faultLine = (fault: string | undefined): Child =>
  fault && h('p', { class: 'fault' }, sentence(fault), mailHelp());

function routeRow({ name, to, filter, fault, waiting }: AlertOverview.Route): HTMLElement {
  return h(
    'li',
    {},
    div(
      'about',
      div(
        'badges',
        h('strong', {}, name),
        fault && badge('bad', 'Failing'),
        waiting !== undefined && badge('plain', `${count(waiting, 'alert')} to tell`),
      ),
      hint(to, filter && ` · ${filter}`),
      faultLine(fault),
    ),
  );
}

function deliveryRow({ route, at, text, sent, fault, to, attempts = 1 }: Delivery): HTMLElement {
  const failed = attempts > 1 ? `Failed ${attempts} times` : 'Failed';
  return h(
    'li',
    {},
    div(
      'about',
      h('p', {}, text),
      hint(
        sent ? badge('good', 'Sent') : badge('bad', failed),
        ` ${dateTime(at)} · ${route}: ${to}`,
      ),
      faultLine(fault),
    ),
  );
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
      toast('bad', errorText(error));
    }
    await refreshAlerts(fleet);
  };
  const test = button('Send a test', () => busy(test, runTest));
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
