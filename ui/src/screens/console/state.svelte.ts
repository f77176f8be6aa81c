import { chooseSavePath } from '../../api/app';
import { sendDraft } from '../../api/console';
import type { Draft, Route } from '../../api/types/console';
import type { Profile } from '../../api/types/core';
import type { Answer } from '../../api/types/window';
import { Task } from '../../lib/task.svelte';
import { isWrite, maySend } from '../../lib/writes';

export const REQUEST_TABS = ['Parameters', 'Body'] as const;

const blank = (path: string): Draft => ({
  method: 'GET',
  path,
  values: {},
  query: [],
  body: '',
  attachment: null,
  identity: 'user',
  paginate: false,
});

/** The request being written and its reply. They outlive the screen, so nothing typed is lost by leaving it. */
class Workbench {
  draft = $state(blank('/d2l/api/lp/{lp}/users/whoami'));
  /** What the draft was last saved or opened as. */
  name = $state('');
  tab = $state<(typeof REQUEST_TABS)[number]>('Parameters');
  routes = $state.raw<Route[]>([]);
  route = $derived(
    this.routes.find(({ method, path }) => method === this.draft.method && path === this.draft.path),
  );

  sending = new Task();
  /** Bytes saved so far. */
  received = $state(0);
  answer = $state.raw<Answer & { savedTo: string | null }>();
  /** How many rows the body has, as it is folded now. */
  rows = $state(0);

  open(name: string, draft: Draft) {
    [this.name, this.draft] = [name, structuredClone(draft)];
    this.tab = isWrite(draft.method) && draft.body ? 'Body' : 'Parameters';
  }

  /** Values already given, such as a course's ID, carry over. Only the sandbox is given the examples. */
  openRoute(route: Route, profile: Profile) {
    const draft = { ...blank(route.path), method: route.method, values: { ...this.draft.values } };
    for (const { name, place, required, example } of route.parameters) {
      const value = profile.real ? '' : example;
      if (place === 'query') draft.query.push({ name, value: required ? value : '', on: required });
      else if (!profile.real || !draft.values[name]) draft.values[name] = value;
    }
    if (route.body !== null) draft.body = JSON.stringify(route.body, null, 2);
    this.open('', draft);
    if (route.parameters.length > 0) this.tab = 'Parameters';
  }

  async send(profile: Profile, toFile = false) {
    if (this.sending.busy || !(await maySend(this.draft.method, profile))) return;
    const saveTo = toFile ? await chooseSavePath('Save the response', 'response') : null;
    if (toFile && !saveTo) return;
    [this.answer, this.received] = [undefined, 0];
    const request = { profile: profile.id, draft: $state.snapshot(this.draft), saveTo };
    const answer = await this.sending.run((signal) =>
      sendDraft(request, (size) => (this.received = size), signal),
    );
    if (answer)
      [this.answer, this.rows] = [{ ...answer, savedTo: answer.reply.problem ? null : saveTo }, answer.rows];
  }
}

export const bench = new Workbench();
