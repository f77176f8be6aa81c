// The real main window, found by what a person sees: text and labels.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { answerFileDialog, focusWindow, installBrowser, xdotool } from './desktop.js';
import { BIN, output, ROOT, TARGET, until } from './programs.js';
import { drive } from './webdriver.js';

export const TITLE = '^Valence Desktop$';
const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';
const AXE = readFileSync(join(ROOT, 'node_modules/axe-core/axe.min.js'), 'utf8');

/** Runs in the page. An exact name wins over one that only starts or holds the text. */
function findByName(selector, name, within) {
  const scope = document.querySelector('dialog[open]') ?? document.querySelector(within);
  const tidy = (text) => (text ?? '').replace(/\s+/g, ' ').trim();
  const nameOf = (node) =>
    tidy(node.getAttribute('aria-label') ?? node.labels?.[0]?.textContent ?? node.textContent);
  const nodes = [...scope.querySelectorAll(selector)].filter(
    (node) => node.checkVisibility() && !node.disabled,
  );
  const found =
    nodes.find((node) => nameOf(node) === name) ??
    nodes.find((node) => nameOf(node).startsWith(name)) ??
    nodes.find((node) => nameOf(node).includes(name));
  found?.scrollIntoView({ block: 'nearest' });
  return found;
}

class Window {
  constructor(account, { process, send }, visited) {
    Object.assign(this, { account, process, send });
    /** The addresses that have been opened in the browser. */
    this.visited = () => readFileSync(visited, 'utf8').split('\n').filter(Boolean);
  }

  /** Runs a function in the page, awaiting what it returns. */
  run(action, ...args) {
    return this.send('POST', '/execute/sync', { script: `return (${action})(...arguments)`, args });
  }

  /** Calls a command as the UI does. A failure comes back as `{ failed }`. */
  invoke(command, args = {}) {
    return this.run(
      (...call) => window.__TAURI_INTERNALS__.invoke(...call).catch((failed) => ({ failed })),
      command,
      args,
    );
  }

  text(selector = 'body') {
    return this.run((selector) => document.querySelector(selector)?.innerText ?? '', selector);
  }

  /** The text of everything that `selector` matches. */
  texts(selector) {
    return this.run(
      (selector) => [...document.querySelectorAll(selector)].map((node) => node.innerText),
      selector,
    );
  }

  /** Waits until a string or pattern shows, and returns all the text there. */
  async sees(wanted, selector = 'body') {
    let text;
    const shown = async () => {
      text = await this.text(selector);
      return typeof wanted === 'string' ? text.includes(wanted) : wanted.test(text);
    };
    await until(wanted, shown).catch(() =>
      assert.fail(`Never saw ${wanted} in ${selector}: ${JSON.stringify(text)}`),
    );
    return text;
  }

  async seesNo(unwanted, selector = 'body') {
    await until(`${unwanted} to go`, async () => !(await this.text(selector)).includes(unwanted));
  }

  /** Does something to a named element, trying again if it is not there yet or has just been replaced. */
  async #act(selector, name, within, action) {
    await until(`“${name}”`, async () => {
      const element = await this.run(findByName, selector, name, within);
      if (element) await action(element, `/element/${element[ELEMENT]}`);
      return element;
    }).catch(async ({ message, cause }) =>
      assert.fail(`${message} (${cause}) in: ${JSON.stringify(await this.text())}`),
    );
  }

  /** Clicks a button, tab, link or checkbox. While a dialog is open, only one inside it. */
  click(name, within = 'body') {
    const clickable = 'button, a, summary, [role=option], input[type=checkbox], input[type=radio]';
    return this.#act(clickable, name, within, (_, path) => this.send('POST', `${path}/click`, {}));
  }

  /** Opens a screen from the sidebar. */
  go(name) {
    return this.click(name, 'nav');
  }

  /** Replaces the text in a box, as pasting does. */
  fill(label, text, within = 'body') {
    const paste = (box, text) => {
      box.focus();
      box.select();
      document.execCommand(text ? 'insertText' : 'delete', false, text);
    };
    return this.#act('input, textarea', label, within, (box) => this.run(paste, box, text));
  }

  async value(label, within = 'body') {
    let value;
    await this.#act('input, textarea, select', label, within, async (box) => {
      value = await this.run((box) => box.value, box);
    });
    return value;
  }

  /** Picks the option of a list whose text starts with `option`. */
  choose(label, option, within = 'body') {
    const pick = (list, option) => {
      [...list.options].find((each) => each.text.startsWith(option)).selected = true;
      list.dispatchEvent(new Event('change', { bubbles: true }));
    };
    return this.#act('select', label, within, (list) => this.run(pick, list, option));
  }

  /** Presses real keys, named as xdotool names them: `ctrl+Return`, `Tab`. */
  async press(...keys) {
    await focusWindow(this.account, TITLE);
    await xdotool(this.account, 'key', ...keys);
  }

  async type(text) {
    await focusWindow(this.account, TITLE);
    await xdotool(this.account, 'type', text);
  }

  /** The name of what has the focus. */
  focused() {
    return this.run(() => {
      const node = document.activeElement;
      return node.matches('body, main, [tabindex="-1"]:has(button)')
        ? ''
        : (node.ariaLabel ?? node.labels?.[0]?.innerText ?? node.innerText).trim();
    });
  }

  /** Presses Tab until the control whose name starts with `name` has the focus. */
  async tabTo(name) {
    await until(`Tab to reach “${name}”`, async () => {
      if ((await this.focused()).startsWith(name)) return true;
      await this.press('Tab');
    });
  }

  answerFileDialog(title, path) {
    return answerFileDialog(this.account, title, path);
  }

  clipboard() {
    return output('xclip', ['-out', '-selection', 'clipboard'], { env: this.account.env });
  }

  /** Sets the theme, the zoom in percent and the window's size. */
  async appear(theme, zoom, [width, height]) {
    await this.invoke('app_set_appearance', { appearance: { theme, zoom } });
    await xdotool(this.account, 'windowsize', await focusWindow(this.account, TITLE), width, height);
    const settled = (dark, width) =>
      matchMedia('(prefers-color-scheme: dark)').matches === dark && Math.abs(innerWidth - width) < 2;
    await until(`the ${theme} theme`, () => this.run(settled, theme === 'dark', (width * 100) / zoom));
  }

  /** Saves a picture of the window as target/screenshots/NAME.png. */
  async screenshot(name) {
    const folder = join(TARGET, 'screenshots');
    mkdirSync(folder, { recursive: true });
    await this.run(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done, 150))));
    const id = await focusWindow(this.account, TITLE);
    await output('import', ['-window', id, join(folder, `${name}.png`)], { env: this.account.env });
  }

  /** What axe-core finds wrong with what is on show. */
  async violations() {
    if (!(await this.run(() => 'axe' in window)))
      await this.send('POST', '/execute/sync', { script: AXE, args: [] });
    const findViolations = async () => {
      const { violations } = await window.axe.run({ rules: { 'target-size': { enabled: true } } });
      return violations.flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
      );
    };
    return this.run(findViolations);
  }

  /**
   * Checks what is on show with axe-core, in both themes, and that nothing runs off the side at 800×600
   * and 200% zoom. Saves a screenshot of each: NAME-light, NAME-dark, NAME-small and NAME-zoomed.
   */
  async audit(name) {
    const overflowing = () =>
      [...document.querySelectorAll('main, dialog[open]')].some(
        (box) => box.scrollWidth > box.clientWidth + 1,
      );
    for (const [look, zoom] of Object.entries({ small: 100, zoomed: 200 })) {
      await this.appear('light', zoom, [800, 600]);
      await this.screenshot(`${name}-${look}`);
      assert.equal(await this.run(overflowing), false, `${name} runs off the side at 800×600, ${zoom}%`);
    }
    for (const theme of ['dark', 'light']) {
      await this.appear(theme, 100, [1180, 780]);
      await this.screenshot(`${name}-${theme}`);
      assert.deepEqual(await this.violations(), [], `${name}, ${theme}`);
    }
  }

  /** Kills the app, and waits until another can take its place. */
  async quit() {
    await this.process.stop();
    await this.ended();
  }

  async ended() {
    const names = () => this.account.dbus('org.freedesktop.DBus', '/', 'org.freedesktop.DBus.ListNames');
    await until('the app to end', async () => !(await names()).includes('SingleInstance'));
  }
}

/** Opens the app for an account that has a display. It is killed when the test ends. */
export async function openWindow(account, options) {
  const visited = installBrowser(account);
  const window = new Window(account, await drive(account, join(BIN, 'valence-desktop'), options), visited);
  await until('the first screen', () => window.text('main'));
  return window;
}
