// A throwaway user account: its own home folder and, on request, session bus, keychain and display.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BIN, folder, output, run, startFor, until } from './programs.js';

/** A bus that starts no service by itself, so that "no keychain" stays true. */
const busConfig = (socket) => `<busconfig>
  <type>session</type><listen>unix:path=${socket}</listen>
  <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
</busconfig>`;

class Account {
  constructor(t) {
    this.t = t;
    this.home = folder(t);
    /** The product's data folder. */
    this.data = join(this.home, '.local/share/valence-desktop');
    this.env = {
      HOME: this.home,
      XDG_RUNTIME_DIR: join(this.home, 'run'),
      DBUS_SESSION_BUS_ADDRESS: `unix:path=${join(this.home, 'run/bus')}`,
      LANG: 'C.UTF-8',
    };
    mkdirSync(this.env.XDG_RUNTIME_DIR, { mode: 0o700 });
  }

  /** Runs any program to its end. `options.env` adds to the account's variables. */
  run(program, args, options = {}) {
    return run(program, args, { cwd: this.home, ...options, env: { ...this.env, ...options.env } });
  }

  /** Starts any program, to be killed when the test ends. */
  start(program, args, options = {}) {
    return startFor(this.t, program, args, { cwd: this.home, env: { ...this.env, ...options.env } });
  }

  /** Runs `valence` to its end. */
  valence(args, options) {
    return this.run(join(BIN, 'valence'), args, options);
  }

  startValence(args, options) {
    return this.start(join(BIN, 'valence'), args, options);
  }

  async startBus() {
    const config = join(this.home, 'run/bus.conf');
    writeFileSync(config, busConfig(join(this.home, 'run/bus')));
    await this.start('dbus-daemon', [`--config-file=${config}`, '--print-address']).firstLine();
  }

  /** Calls a D-Bus method and returns the reply as text. */
  dbus(destination, path, method, ...args) {
    const call = ['--session', '--print-reply', `--dest=${destination}`, path, method, ...args];
    return output('dbus-send', call, { env: this.env });
  }

  /** Starts GNOME Keyring, unlocked. `this.keychain` is its process. */
  async startKeychain() {
    const daemon = ['gnome-keyring-daemon', '--unlock', '--components=secrets', '--foreground'];
    // Its threads race over each new client, and it aborts if the wrong one wins. Here they take turns.
    const [, core] = /^Cpus_allowed_list:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'));
    this.keychain = this.start('taskset', ['--cpu-list', core, 'chrt', '--batch', '0', ...daemon]);
    this.keychain.stdin.end('password');
    const alias = ['/org/freedesktop/secrets', 'org.freedesktop.Secret.Service.ReadAlias', 'string:default'];
    await until('the keychain', async () =>
      /login/.test(await this.dbus('org.freedesktop.secrets', ...alias)),
    );
  }

  /** Every secret that the product has in the keychain, as `secret-tool` reads them. */
  async secrets() {
    const { stdout } = await this.run('secret-tool', ['search', '--all', 'service', 'valence-desktop']);
    return [...stdout.matchAll(/^secret = (.*)$/gm)].map((match) => match[1]);
  }

  /** Starts a virtual display with a window manager, which gives windows focus and lets them be closed. */
  async startDisplay() {
    const screen = [
      '-displayfd',
      '1',
      '-fbdir',
      this.env.XDG_RUNTIME_DIR,
      '-screen',
      '0',
      '1700x1300x24',
      '-nolisten',
      'tcp',
      // It would restart whenever its last client left, and drop one that was just connecting.
      '-noreset',
    ];
    const server = this.start('Xvfb', screen);
    // Killed outright, it would leave its socket behind.
    const { stop } = server;
    server.stop = () => stop('SIGTERM');
    Object.assign(this.env, { DISPLAY: `:${await server.firstLine()}`, NO_AT_BRIDGE: '1', GTK_A11Y: 'none' });
    this.start('openbox', ['--sm-disable']);
    await until('the window manager', () => output('xdotool', ['get_num_desktops'], { env: this.env }));
  }
}

/** A new account, removed when test `t` ends. It has no keychain or display unless they are asked for. */
export async function newAccount(t, { keychain = false, display = false } = {}) {
  const account = new Account(t);
  if (keychain || display) await account.startBus();
  await Promise.all([keychain && account.startKeychain(), display && account.startDisplay()]);
  return account;
}
