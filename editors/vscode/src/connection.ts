import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import * as os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { LanguageClient, type StaticFeature } from "vscode-languageclient/node";

import { executeAtCursor } from "./commands";
import { LANGUAGES, serverSettings } from "./settings";

/** How long a program has to answer `initialize`. */
const START_SECONDS = 15;

/**
 * Asks for the `typeblame/status` notification, for hovers that do not repeat the diagnostic above them, and for edits
 * of other files as commands, since VS Code resolves an action as soon as the pointer rests on it.
 */
const ownCapabilities: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { typeblameStatus: true, typeblameSharedHover: true, typeblameEditsByCommand: true };
  },
  initialize: () => undefined,
  clear: () => undefined,
  getState: () => ({ kind: "static" }),
};

/** One program, from its start to its end. It can be ended at any time, whether or not it answers. */
export class Connection extends LanguageClient {
  private readonly processes: ChildProcess[];
  private readonly ending = new AbortController();
  private hasStarted = false;

  constructor(
    private readonly command: string,
    log: vscode.LogOutputChannel,
  ) {
    const processes: ChildProcess[] = [];
    const launch = async (): Promise<ChildProcess> => {
      const child = spawn(command, ["lsp"], { cwd: os.homedir() });
      processes.push(child);
      await once(child, "spawn");
      return child;
    };
    super("typeblame", launch, {
      documentSelector: LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
      initializationOptions: serverSettings,
      initializationFailedHandler: () => false,
      outputChannel: log,
      middleware: {
        executeCommand: executeAtCursor,
        workspace: { configuration: ({ items }) => items.map(serverSettings) },
      },
    });
    this.processes = processes;
    this.registerFeature(ownCapabilities);
  }

  /** Throws an error for the user if the program fails or keeps silent. It just returns if it is ended meanwhile. */
  async begin(): Promise<void> {
    const started = this.start().then(
      () => undefined,
      () => "did not start as a language server",
    );
    const silent = sleep(START_SECONDS * 1000, `did not answer in ${START_SECONDS} seconds`, this.ending);
    const fault = await Promise.race([started, silent.catch(() => undefined)]);
    if (fault !== undefined && !this.ending.signal.aborted) {
      throw new Error(`${this.command} ${fault}. Check that it is typeblame.`);
    }
    this.hasStarted = true;
  }

  async end(): Promise<void> {
    this.ending.abort();
    await this.dispose().catch((error: unknown) => {
      this.outputChannel.appendLine(`The server did not stop by itself: ${String(error)}`);
    });
    for (const child of this.processes) {
      child.kill("SIGKILL");
    }
  }

  /** The library would show each failure with its stack, also those of messages that were under way at the end. */
  override error(message: string, data?: unknown, show: boolean | "force" = true): void {
    super.error(message, data, false);
    if (show === "force" && this.hasStarted && !this.ending.signal.aborted) {
      void vscode.window.showErrorMessage(message);
    }
  }
}
