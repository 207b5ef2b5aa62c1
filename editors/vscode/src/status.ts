import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";

import { LANGUAGES, settings } from "./settings";

/** The server's `typeblame/status` notification. */
export interface Status {
  uri: string;
  version: number;
  state: "solving" | "clean" | "proven" | "notProven" | "failed";
  errors: number;
  /** The errors that are left to ocaml-lsp. An older server does not say. */
  leftOut?: number;
  unchecked: number;
  /** The percentage of the expressions that was checked. */
  checked?: number;
  blamed: { range: Range; evidence: Range[] }[];
}

const LOOKS: Record<Status["state"], { icon: string; words: string; tooltip: string }> = {
  solving: { icon: "sync~spin", words: "solving", tooltip: "Looking for the source of the errors" },
  clean: { icon: "check", words: "no errors", tooltip: "No error was found" },
  proven: { icon: "verified", words: "proven", tooltip: "No cheaper change mends these errors" },
  notProven: { icon: "watch", words: "not proven", tooltip: "Time ran out: a likelier place may exist" },
  failed: { icon: "warning", words: "failed", tooltip: "This file could not be checked" },
};

const ONLY_OTHERS = { icon: "info", words: "no type errors", tooltip: "There are syntax errors or unbound names" };

/** The status bar item, and the marks on the evidence for the error under the cursor. */
export class StatusView implements vscode.Disposable {
  private readonly statuses = new Map<string, Status>();
  private running = false;
  private readonly item = vscode.window.createStatusBarItem("typeblame.status", vscode.StatusBarAlignment.Left);
  private readonly evidence = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("typeblame.evidenceBackground"),
    borderRadius: "2px",
  });
  private readonly subscriptions = vscode.Disposable.from(
    this.item,
    this.evidence,
    vscode.window.onDidChangeActiveTextEditor(this.draw.bind(this)),
    vscode.window.onDidChangeTextEditorSelection(this.draw.bind(this)),
    vscode.workspace.onDidChangeConfiguration(this.draw.bind(this)),
    vscode.workspace.onDidCloseTextDocument((document) => this.statuses.delete(document.uri.toString())),
  );

  constructor() {
    this.item.name = "typeblame";
    this.draw();
  }

  update(status: Status): void {
    this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
    this.draw();
  }

  setRunning(running: boolean): void {
    this.running = running;
    if (!running) {
      this.statuses.clear();
    }
    void vscode.commands.executeCommand("setContext", "typeblame.running", running);
    this.draw();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private draw(): void {
    const active = vscode.window.activeTextEditor;
    const status = active && this.statuses.get(active.document.uri.toString());
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.evidence, editor === active && status ? evidenceAtCursor(editor, status) : []);
    }
    if (active === undefined || !LANGUAGES.includes(active.document.languageId)) {
      this.item.hide();
      return;
    }
    const { text, tooltip } = describe(this.running, status);
    Object.assign(this.item, { text, tooltip, command: this.running ? "typeblame.showLog" : "typeblame.restart" });
    this.item.show();
  }
}

function describe(running: boolean, status: Status | undefined): { text: string; tooltip: string } {
  if (!running) {
    return { text: "$(circle-slash) typeblame: stopped", tooltip: "Start the server" };
  }
  const { state = "solving", errors = 0, leftOut = 0, checked = 100 } = status ?? {};
  const { icon, words, tooltip } = state === "clean" && leftOut > 0 ? ONLY_OTHERS : LOOKS[state];
  const parts = [
    errors > 0 && `${errors} error${errors === 1 ? "" : "s"}`,
    words,
    leftOut > 0 && `${leftOut} left to ocaml-lsp`,
    checked < 100 && `${checked}% checked`,
  ];
  return {
    text: `$(${icon}) typeblame: ${parts.filter(Boolean).join(", ")}`,
    tooltip: checked < 100 ? `${tooltip}. The other expressions have an unknown type, and are never blamed.` : tooltip,
  };
}

function evidenceAtCursor(editor: vscode.TextEditor, status: Status): vscode.Range[] {
  if (status.version !== editor.document.version || !settings().get<boolean>("markEvidence", true)) {
    return [];
  }
  const convert = ({ start, end }: Range) => new vscode.Range(start.line, start.character, end.line, end.character);
  const underCursor = status.blamed.filter(({ range }) => convert(range).contains(editor.selection.active));
  return underCursor.flatMap(({ evidence }) => evidence.map(convert));
}
