import * as vscode from "vscode";

import { highlightWhenAlone } from "./highlight";
import { Server } from "./server";
import { StatusView } from "./status";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("typeblame", { log: true });
  const status = new StatusView();
  const started = new Server(context.extensionPath, log, status);
  server = started;
  context.subscriptions.push(
    log,
    status,
    ...highlightWhenAlone(),
    vscode.commands.registerCommand("typeblame.restart", () => started.restart()),
    vscode.commands.registerCommand("typeblame.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => started.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("typeblame.path")) {
        await started.restart();
      }
    }),
  );
  await started.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
