import * as vscode from "vscode";
import { State } from "vscode-languageclient/node";

import { findBinary } from "./binary";
import { Connection } from "./connection";
import type { Status, StatusView } from "./status";

export class Server {
  private connection: Connection | undefined;
  /** Each connection has ended before the next is made, since both would register the same commands. */
  private ended: Promise<unknown> = Promise.resolve();
  /** Counts the restarts and stops. Only the last one goes on. */
  private turn = 0;

  constructor(
    private readonly extensionPath: string,
    private readonly log: vscode.LogOutputChannel,
    private readonly status: StatusView,
  ) {}

  async restart(): Promise<void> {
    const [stopped, turn] = [this.stop(), this.turn];
    await stopped;
    if (turn !== this.turn) {
      return;
    }
    try {
      this.connection = this.connect(findBinary(this.extensionPath));
      await this.connection.begin();
    } catch (error) {
      void offerSettings(error instanceof Error ? error.message : String(error));
      await this.stop();
    }
  }

  async stop(): Promise<void> {
    this.turn++;
    this.ended = Promise.all([this.ended, this.connection?.end()]);
    this.connection = undefined;
    this.status.setRunning(false);
    await this.ended;
  }

  private connect(command: string): Connection {
    this.log.info(`Starting ${command}`);
    const connection = new Connection(command, this.log);
    connection.onNotification("typeblame/status", (status: Status) => {
      this.status.update(status);
    });
    connection.onDidChangeState(({ newState }) => {
      if (connection === this.connection) {
        this.status.setRunning(newState === State.Running);
      }
    });
    return connection;
  }
}

async function offerSettings(message: string): Promise<void> {
  if ((await vscode.window.showErrorMessage(message, "Open Settings")) !== undefined) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "typeblame.path");
  }
}
