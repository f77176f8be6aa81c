import { chooseSavePath } from '../../api/app';
import { sendDraft } from '../../api/console';
import type { Arrived, Draft, Route } from '../../api/types/console';
import type { Profile } from '../../api/types/core';
import type { Answer } from '../../api/types/window';
import { onSignInChange } from '../../lib/app.svelte';
import { confirm } from '../../lib/confirm.svelte';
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
  /** The body as it was then. */
  keptBody = '';
  tab = $state<(typeof REQUEST_TABS)[number]>('Parameters');
  routes = $state.raw<Route[]>([]);
  route = $derived(
    this.routes.find(({ method, path }) => method === this.draft.method && path === this.draft.path),
  );

  sending = new Task();
  arrived = $state.raw<Arrived>();
  answer = $state.raw<Answer & { savedTo: string | null }>();
  /** How many rows the body has, as it is folded now. */
  rows = $state(0);

  /** Puts another request in this one's place, unless the person would rather keep the body that they typed. */
  async open(name: string, draft: Draft, tab?: typeof this.tab): Promise<boolean> {
    const isTyped = this.draft.body.trim() !== '' && this.draft.body !== this.keptBody;
    const text = 'The body that you typed has not been saved.';
    if (isTyped && !(await confirm({ title: 'Discard this request?', text, action: 'Discard' })))
      return false;
    // A write is left to finish, so that its outcome is known.
    if (!isWrite(this.draft.method)) this.sending.cancel();
    [this.name, this.draft, this.keptBody] = [name, structuredClone(draft), draft.body];
    this.tab = tab ?? (isWrite(draft.method) && draft.body ? 'Body' : 'Parameters');
    this.forgetReply();
    return true;
  }

  forgetReply() {
    [this.answer, this.sending.error] = [undefined, undefined];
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
    return this.open('', draft, route.parameters.length > 0 ? 'Parameters' : undefined);
  }

  async send(profile: Profile, toFile = false) {
    if (this.sending.busy || !(await maySend(this.draft.method, profile))) return;
    const saveTo = toFile ? await chooseSavePath('Save the response', 'response') : null;
    if (toFile && !saveTo) return;
    [this.answer, this.arrived] = [undefined, undefined];
    const request = { profile: profile.id, draft: $state.snapshot(this.draft), saveTo };
    const answer = await this.sending.run((signal) =>
      sendDraft(request, (arrived) => (this.arrived = arrived), signal),
    );
    if (answer)
      [this.answer, this.rows] = [{ ...answer, savedTo: answer.reply.problem ? null : saveTo }, answer.rows];
  }
}

export const bench = new Workbench();

// A call and its reply belong to whoever was signed in when it was sent.
onSignInChange(() => {
  bench.sending.cancel();
  bench.forgetReply();
});
