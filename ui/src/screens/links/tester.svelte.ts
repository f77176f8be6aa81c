import { SvelteMap } from 'svelte/reactivity';
import { closeFile, openFile } from '../../api/links';
import type { Description } from '../../api/types/link-fields';
import type { LinkDraft, LinkSettings, SentLink } from '../../api/types/link-tester';
import { onSignInChange } from '../../lib/app.svelte';
import { Task } from '../../lib/task.svelte';
import { Live } from './live.svelte';
import { type Mode, Sheet } from './sheet.svelte';

/** Values that came with a link, from an example or from Build. They count while `mark` is in the paste. */
interface Sample {
  sheet: Sheet;
  mark: string;
}

/** What the link tester keeps while other screens are shown. None of it is written anywhere. */
class Tester {
  mode = $state<Mode>('Verify');
  sheets = $state.raw<Record<Mode, Sheet[]>>({ Build: [], Verify: [] });
  /** The ID of the protocol to build. */
  building = $state('');
  readonly built = new Live<LinkDraft>();
  /** The form that it was built from, as JSON. */
  builtFrom = '';
  /** What servers made of the links that were sent, by each link's text. */
  readonly answers = new SvelteMap<string, SentLink>();
  /** The paste to verify. */
  text = $state('');
  /** The file that is verified in its place. */
  file = $state.raw<{ name: string }>();
  readonly opening = new Task();
  /** Which of several links is shown; `null` for the first that is not valid. */
  chosen = $state<number | null>(null);
  /** The ID of the protocol to verify as; empty to go by `detected`. */
  verifying = $state('');
  /** The protocol that the link on show looks like. */
  detected = $state('');
  #sample = $state.raw<Sample>();
  /** The values that came with the link, while it is the one that is verified. */
  sample = $derived(
    !this.file && this.#sample && this.text.includes(this.#sample.mark) ? this.#sample.sheet : undefined,
  );
  /** A sheet for each protocol that can be verified. */
  verifySheets = $derived(
    this.sheets.Verify.map((own) => (own.protocol === this.sample?.protocol ? this.sample : own)),
  );
  /** The sheet on show. */
  sheet = $derived(
    this.mode === 'Build'
      ? this.find(this.building, 'Build')
      : this.verifySheets.find(({ protocol }) => protocol.id === (this.verifying || this.detected)),
  );

  /** The person's own sheet for a protocol. */
  find(protocol: string, mode: Mode = 'Verify') {
    return this.sheets[mode].find((sheet) => sheet.protocol.id === protocol);
  }

  start(protocols: Description[]) {
    const sheetsFor = (mode: Mode) =>
      protocols.map((protocol) => new Sheet(protocol)).filter((sheet) => sheet.fields(mode).length > 0);
    this.sheets = { Build: sheetsFor('Build'), Verify: sheetsFor('Verify') };
    this.building = protocols[0]?.id ?? '';
  }

  /** Loads settings into the tab on show, or into Verify if their protocol cannot be built. */
  use(settings: LinkSettings) {
    const { protocol } = settings;
    if (!this.find(protocol, this.mode)) this.mode = 'Verify';
    this.find(protocol, this.mode)?.fill(settings.values, settings);
    if (this.mode === 'Build') {
      this.building = protocol;
    } else {
      this.#sample = undefined;
      this.verifying = protocol === this.detected ? '' : protocol;
    }
  }

  /** Verifies this text, in place of any other or of a file. */
  paste(text: string) {
    if (this.file) void closeFile();
    Object.assign(this, { text, file: undefined, chosen: null, mode: 'Verify' });
    this.opening.error = undefined;
  }

  /** Verifies text with values that leave the person's own alone. They last while `mark` stays in it. */
  pasteSample(
    protocol: string,
    text: string,
    values: [string, string][],
    mark: string,
    saved?: LinkSettings,
  ) {
    const own = this.find(protocol);
    if (!own) return;
    const sheet = new Sheet(own.protocol);
    sheet.fill(values, saved);
    this.#sample = { sheet, mark };
    Object.assign(this, { verifying: '', detected: protocol });
    this.paste(text);
  }

  async open(path: string) {
    this.mode = 'Verify';
    await this.opening.run(async () => {
      await openFile(path);
      Object.assign(this, { file: { name: path.split(/[\\/]/).at(-1) }, chosen: null });
    });
  }
}

export const tester = new Tester();

// A link may have been signed with the keys of whoever was signed in.
onSignInChange(() => {
  tester.answers.clear();
  tester.built.result = undefined;
  tester.built.again();
});
