import * as os from "node:os";
import * as vscode from "vscode";
import { type ExecuteCommandSignature, LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";

import { findBinary } from "./binary";
import { LANGUAGES, serverSettings } from "./settings";
import type { Status, StatusView } from "./status";

/** Asks for the `typeblame/status` notification, and for hovers that do not repeat the diagnostic above them. */
const ownCapabilities: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { typeblameStatus: true, typeblameSharedHover: true };
  },
  initialize: () => undefined,
  clear: () => undefined,
  getState: () => ({ kind: "static" }),
};

export class Server {
  private client: LanguageClient | undefined;
  /** Restarts wait for each other here, so that two servers never run at once. */
  private turn: Promise<void> = Promise.resolve();

  constructor(
    private readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
    private readonly status: StatusView,
  ) {}

  restart(): Promise<void> {
    this.turn = this.turn.then(async () => {
      await this.stop();
      try {
        this.client = this.connect(findBinary(this.extensionPath));
        await this.client.start();
      } catch (error) {
        void offerSettings(error instanceof Error ? error.message : String(error));
      }
    });
    return this.turn;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(`The server did not stop cleanly: ${String(error)}`);
    });
  }

  private connect(command: string): LanguageClient {
    this.log.info(`Starting ${command}`);
    const client = new LanguageClient(
      "typeblame",
      { command, args: ["lsp"], options: { cwd: os.homedir() } },
      {
        documentSelector: LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
        initializationOptions: serverSettings,
        outputChannel: this.log,
        middleware: {
          executeCommand: executeAtCursor,
          workspace: { configuration: ({ items }) => items.map(serverSettings) },
        },
      },
    );
    client.registerFeature(ownCapabilities);
    client.onNotification("typeblame/status", (status: Status) => {
      this.status.update(status);
    });
    client.onDidChangeState(({ newState }) => {
      this.status.setRunning(newState === State.Running);
    });
    return client;
  }
}

/** A command from the palette or a key has no argument, and means the cursor. */
async function executeAtCursor(command: string, args: unknown[], next: ExecuteCommandSignature): Promise<unknown> {
  const editor = vscode.window.activeTextEditor;
  if (args.length > 0 || editor === undefined) {
    return next(command, args);
  }
  const { line, character } = editor.selection.active;
  const cursor = { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } };
  const result: unknown = await next(command, [cursor]);
  if (result === null && command !== "typeblame.clearMarks") {
    vscode.window.setStatusBarMessage("typeblame: nothing is blamed here", 3000);
  }
  return result;
}

async function offerSettings(message: string): Promise<void> {
  if ((await vscode.window.showErrorMessage(message, "Open Settings")) !== undefined) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "typeblame.path");
  }
}
