import type { Description, Field } from '../../api/types/link-fields';
import type { LinkForm, LinkSettings } from '../../api/types/link-tester';
import { app } from '../../lib/app.svelte';

export const MODES = ['Verify', 'Build'] as const;
export type Mode = (typeof MODES)[number];

/** What has been entered for one protocol, in one of the two tabs. */
export class Sheet {
  readonly protocol: Description;
  values = $state<Record<string, string>>({});
  /** Parameters that are no field, which settings saved on the command line may have. */
  extras = $state<[string, string][]>([]);
  /** The saved settings whose secrets stand in for those left empty. */
  settings = $state.raw<LinkSettings>();

  constructor(protocol: Description) {
    this.protocol = protocol;
  }

  value(field: Field): string {
    return (
      this.values[field.name] || (field.kind === 'choice' && (field.default || field.choices[0]?.[0])) || ''
    );
  }

  /** The fields that a mode reads; all of them if none is named. */
  fields(mode?: Mode): Field[] {
    const { fields } = this.protocol;
    if (mode !== 'Build') return fields.filter((field) => !mode || field.verify);
    const chooser = fields.find((field) => field.name === 'step');
    const step = chooser ? this.value(chooser) : '';
    return fields.filter((field) => field.build && (field.steps.length === 0 || field.steps.includes(step)));
  }

  form(mode?: Mode): LinkForm {
    const values = this.fields(mode)
      .filter((field) => this.value(field) || !field.default)
      .map((field): [string, string] => [field.name, this.value(field)]);
    return {
      protocol: this.protocol.id,
      values: [...values, ...$state.snapshot(this.extras)],
      settings: this.settings?.name ?? null,
      profile: app.profile?.id ?? null,
    };
  }

  /** Replaces everything that has been entered. */
  fill(values: [string, string][], settings?: LinkSettings) {
    const isField = ([name]: [string, string]) => this.protocol.fields.some((field) => field.name === name);
    this.values = Object.fromEntries(values.filter(isField));
    this.extras = values.filter((pair) => !isField(pair));
    this.settings = settings;
  }

  /** Where an empty field's value comes from, or else its default. */
  placeholder(field: Field): string {
    if (this.#isSaved(field))
      return this.settings?.temporary ? 'Kept until you quit' : 'Saved in the keychain';
    const sourced = (source: Field['source']) => this.protocol.fields.find((each) => each.source === source);
    const appKey = sourced('app_key');
    if (!app.profile || !field.source || !appKey || this.value(appKey) || this.#isSaved(appKey)) {
      return field.default;
    }
    const userSigns = app.profile.account && sourced('user_key')?.kind === 'secret';
    return field.source.startsWith('user_') && !userSigns ? '' : `From ${app.profile.name}`;
  }

  #isSaved(field: Field) {
    return this.settings?.secrets.includes(field.name);
  }
}
