/** Real VS Code (code-server, in headless Chromium) with the packaged extension installed. */

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as readline from "node:readline";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

/** Long enough for a busy machine. Only a failing test waits this long. */
const PATIENCE_MS = 60_000;
/** How long the palette gets to list an entry, before it is asked again. */
const PALETTE_MS = 3_000;

export const example = (name: string): string => fs.readFileSync(`../../tests/examples/${name}`, "utf8");
export const ROOMS = example("rooms.ml");

const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  // An editor that has just opened takes the focus a moment later, which would close the palette.
  "workbench.quickOpen.closeOnFocusLost": false,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "extensions.ignoreRecommendations": true,
  "security.workspace.trust.startupPrompt": "never",
};

export interface Options {
  /** The workspace's files. The first is opened. Those that start with `#!` are executable. */
  files: Record<string, string>;
  /** The user's settings. */
  settings?: Record<string, unknown>;
  /** If false, the workspace opens in restricted mode. */
  trusted?: boolean;
  /** Installs the release's extension, which has its own binary. Otherwise the binary is on PATH. */
  bundled?: boolean;
  /** Installs an empty extension under OCaml Platform's name. */
  besideOCamlPlatform?: boolean;
  screen?: { width: number; height: number; scale: number };
}

export class Editor {
  private constructor(
    readonly page: Page,
    readonly workspace: string,
  ) {}

  /** Runs `use` in a VS Code of its own, and leaves a picture of its last state in `out/screenshots`. */
  static async run(name: string, options: Options, use: (editor: Editor) => Promise<void>): Promise<void> {
    const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "typeblame-"));
    const workspace = path.join(scratch, "rooms");
    let server: ChildProcess | undefined, browser: Browser | undefined, page: Page | undefined;
    try {
      writeFiles(workspace, options.files);
      server = startServer(scratch, options);
      const host = await addressOf(server);
      browser = await startBrowser();
      const { scale, ...viewport } = options.screen ?? { width: 1200, height: 700, scale: 1 };
      page = await browser.newPage({ viewport, deviceScaleFactor: scale });
      page.setDefaultTimeout(PATIENCE_MS);
      const file = `vscode-remote://${host}${workspace}/${Object.keys(options.files)[0] ?? ""}`;
      const query = new URLSearchParams({ folder: workspace, payload: JSON.stringify([["openFile", file]]) });
      await page.goto(`http://${host}/?${query.toString()}`);
      await use(new Editor(page, workspace));
    } finally {
      await page?.screenshot({ path: `out/screenshots/${name}.png` }).catch(console.error);
      await browser?.close();
      await stop(server);
      fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
    }
  }

  get squiggles(): Locator {
    return this.page.locator(".editor-instance .squiggly-error");
  }

  async waitForStatus(words: string): Promise<void> {
    await this.page.locator(".statusbar-item", { hasText: `typeblame: ${words}` }).waitFor();
  }

  /** Waits until the status bar counts this many errors in all files. */
  async waitForProblems(errors: number): Promise<void> {
    const item = this.page.locator('[id="status.problems"]');
    await this.waitUntil(`there are ${errors} problems`, async () => parseInt(await item.innerText()) === errors);
  }

  async waitUntil(what: string, holds: () => boolean | Promise<boolean>): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    while (!(await holds())) {
      if (Date.now() > deadline) {
        throw new Error(`Timed out before ${what}`);
      }
      await this.page.waitForTimeout(50);
    }
  }

  /** The warnings and errors that have popped up. */
  notifications(): Promise<string[]> {
    const toasts = this.page.locator(".notification-toast", { has: this.page.locator(".codicon-error, .codicon-warning") });
    return toasts.allInnerTexts();
  }

  /** The colour in which a word is drawn. */
  colourOf(word: string): Promise<string> {
    const span = this.page.locator(".view-line > span > span", { hasText: word }).first();
    return span.evaluate((element) => getComputedStyle(element).color);
  }

  /** The code that is drawn above each error's underline. */
  underlined(): Promise<string[]> {
    return this.squiggles.evaluateAll((squiggles) =>
      squiggles.map((squiggle) => {
        const box = squiggle.getBoundingClientRect();
        const [range, middle] = [document.createRange(), box.top + box.height / 2];
        const start = document.caretPositionFromPoint(box.left + 1, middle);
        const end = document.caretPositionFromPoint(box.right - 1, middle);
        if (start && end) {
          range.setStart(start.offsetNode, start.offset);
          range.setEnd(end.offsetNode, end.offset);
        }
        return range.toString().replaceAll("\u00a0", " ");
      }),
    );
  }

  async waitUntilUnderlined(wanted: (code: string[]) => boolean): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    for (let code = await this.underlined(); !wanted(code); code = await this.underlined()) {
      if (Date.now() > deadline) {
        throw new Error(`Still underlined: ${JSON.stringify(code)}`);
      }
      await this.page.waitForTimeout(50);
    }
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.pick(`:${line}:${column}`, `line ${line}`);
  }

  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  /** Opens the hover at the cursor, and waits until it shows `words`. */
  async hover(words: string): Promise<Locator> {
    await this.command("Show or Focus Hover");
    const hover = this.page.locator(".monaco-hover:visible", { hasText: words });
    await hover.waitFor();
    return hover;
  }

  private async pick(typed: string, entry: string): Promise<void> {
    const row = this.page.locator(".quick-input-list .monaco-list-row", { hasText: entry }).first();
    // The palette lists what applies when it is asked, and an editor becomes the active one a moment after its tab.
    await this.waitUntil(`the palette offers ${entry}`, async () => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(typed);
      const offered = row.waitFor({ timeout: PALETTE_MS });
      return offered.then(() => true, () => this.page.keyboard.press("Escape").then(() => false));
    });
    await row.click();
    await this.page.locator(".quick-input-widget").waitFor({ state: "hidden" });
  }
}

function given(variable: string): string {
  const value = process.env[variable];
  if (value === undefined) {
    throw new Error(`${variable} is not set: run scripts/test vscode`);
  }
  return value;
}

function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}

function startServer(scratch: string, options: Options): ChildProcess {
  writeFiles(scratch, { "user/User/settings.json": JSON.stringify({ ...QUIET_SETTINGS, ...options.settings }) });
  if (options.besideOCamlPlatform) {
    const manifest = { name: "ocaml-platform", publisher: "ocamllabs", version: "1.0.0", engines: { vscode: "*" } };
    writeFiles(scratch, { "extensions/ocamllabs.ocaml-platform-1.0.0/package.json": JSON.stringify(manifest) });
  }
  if (!options.bundled) {
    // VS Code takes its PATH from a login shell.
    writeFiles(scratch, { ".profile": `PATH='${given("PATH")}'` });
  }
  const vsix = given(options.bundled ? "BUNDLED_VSIX" : "VSIX");
  const env = { ...process.env, HOME: scratch, SHELL: "/bin/bash", EXTENSIONS_GALLERY: "{}" };
  const folders = ["--user-data-dir", `${scratch}/user`, "--extensions-dir", `${scratch}/extensions`];
  const program = given("CODE_SERVER");
  execFileSync(program, [...folders, "--install-extension", vsix], { env, timeout: PATIENCE_MS });
  const offline = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
  const trust = options.trusted === false ? [] : ["--disable-workspace-trust"];
  const args = [...folders, ...offline, ...trust, "--bind-addr", "127.0.0.1:0", "--auth", "none"];
  // A process group of its own lets `stop` end the extension host and the language server too.
  return spawn(program, args, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
}

async function addressOf(server: ChildProcess): Promise<string> {
  if (server.stdout !== null) {
    for await (const line of readline.createInterface(server.stdout)) {
      const address = /listening on http:\/\/([\d.:]+)/.exec(line)?.[1];
      if (address !== undefined) {
        setImmediate(() => server.stdout?.resume());
        return address;
      }
    }
  }
  throw new Error("code-server did not start");
}

async function stop(server: ChildProcess | undefined): Promise<void> {
  if (server?.pid !== undefined && server.exitCode === null) {
    process.kill(-server.pid, "SIGKILL");
    await once(server, "exit");
  }
}

function startBrowser(): Promise<Browser> {
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu", "--disable-quic"];
  return chromium.launch({ executablePath: given("CHROMIUM"), args });
}
