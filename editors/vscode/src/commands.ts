import * as vscode from "vscode";
import type { ExecuteCommandSignature } from "vscode-languageclient";

import { LANGUAGES } from "./settings";

const STOP = "typeblame.stopProjectCheck";

/** What it means when a command has no result. */
const WITHOUT_RESULT: Record<string, string | undefined> = {
  "typeblame.nextCandidate": "this file has no error",
  "typeblame.markCorrect": "nothing is blamed here",
  "typeblame.blameChange": "no change is followed here",
  "typeblame.keepChange": "no change is blamed here",
  "typeblame.clearMarks": "the marks are forgotten",
  [STOP]: "the check of the project is stopped, until a file is saved",
};

/** A command from the palette or a key has no argument, and means the cursor. */
export async function executeAtCursor(
  command: string,
  args: unknown[],
  next: ExecuteCommandSignature,
): Promise<unknown> {
  if (args.length > 0) {
    return next(command, args);
  }
  const cursor = cursorInOCaml();
  if (cursor === undefined && command !== STOP) {
    say("this command needs an OCaml file to be open");
    return null;
  }
  const result: unknown = await next(command, cursor === undefined ? [] : [cursor]);
  const words = WITHOUT_RESULT[command];
  if (result === null && words !== undefined) {
    say(words);
  }
  return result;
}

function cursorInOCaml(): object | undefined {
  const editor = vscode.window.activeTextEditor;
  if (editor === undefined || !LANGUAGES.includes(editor.document.languageId)) {
    return undefined;
  }
  const { line, character } = editor.selection.active;
  return { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } };
}

function say(words: string): void {
  vscode.window.setStatusBarMessage(`typeblame: ${words}`, 5000);
}
