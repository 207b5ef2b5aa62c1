import * as path from "node:path";
import * as vscode from "vscode";

export const LANGUAGES = ["ocaml", "ocaml.interface"];

export function settings(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("typeblame");
}

export function besideOCamlPlatform(): boolean {
  return vscode.extensions.getExtension("ocamllabs.ocaml-platform") !== undefined;
}

/** The settings that the server takes. */
export function serverSettings(): Record<string, unknown> {
  const all = settings();
  const companion = all.get<boolean | "auto">("companion", "auto");
  // Even the user's own setting leads into the workspace if it is relative.
  const toolchain = all.get("toolchain", "");
  const outsideWorkspace = path.isAbsolute(toolchain) || toolchain.startsWith("~/");
  return {
    companion: companion === "auto" ? besideOCamlPlatform() : companion,
    toolchain: vscode.workspace.isTrusted || outsideWorkspace ? toolchain : "",
    include: all.get("include"),
    flags: all.get("flags"),
    cost: all.get("cost"),
    baseline: all.get("baseline"),
    checkProject: all.get("checkProject"),
    debounceMs: all.get("debounceMs"),
    budgetMs: all.get("budgetMs"),
  };
}
