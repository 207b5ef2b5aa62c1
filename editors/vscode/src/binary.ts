import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

import { settings } from "./settings";

const NAME = process.platform === "win32" ? "typeblame.exe" : "typeblame";

/** The binary of the setting, else the bundled one, else the one on PATH. Throws an error that says how to get one. */
export function findBinary(extensionPath: string): string {
  const chosen = settings().get<string>("path", "");
  if (chosen !== "") {
    const found = candidatesFor(chosen).find(isProgram);
    if (found === undefined) {
      throw new Error(`The setting typeblame.path names no program: ${chosen}`);
    }
    return found;
  }
  const found = [path.join(extensionPath, "server", "bin", NAME), ...onPath(NAME)].find(isProgram);
  if (found === undefined) {
    throw new Error(
      "The typeblame binary was not found. Unpack a release archive and set typeblame.path, or run " +
        '"cargo install --locked --path crates/typeblame" in its source folder.',
    );
  }
  return found;
}

function candidatesFor(chosen: string): string[] {
  if (chosen.startsWith("~/")) {
    return [path.join(os.homedir(), chosen.slice(2))];
  }
  if (path.isAbsolute(chosen)) {
    return [chosen];
  }
  if (path.basename(chosen) === chosen) {
    return onPath(chosen);
  }
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  return folders.map((folder) => path.resolve(folder.uri.fsPath, chosen));
}

/** A relative entry of PATH would let the workspace supply the binary. Desktop sessions often lack cargo's folder. */
function onPath(name: string): string[] {
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), path.join(os.homedir(), ".cargo", "bin")];
  return folders.filter((folder) => path.isAbsolute(folder)).map((folder) => path.join(folder, name));
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
