import * as vscode from "vscode";

import { besideOCamlPlatform, LANGUAGES } from "./settings";

const KEYWORDS =
  "and as assert begin class constraint do done downto else end exception external false for fun function functor " +
  "if in include inherit initializer lazy let match method module mutable new nonrec object of open private rec sig " +
  "struct then to true try type val virtual when while with";

const LEGEND = new vscode.SemanticTokensLegend(["comment", "string", "number", "keyword", "type"]);

const STRING = String.raw`"(?:[^"\\]|\\.)*"?|\{(?<id>[a-z_]*)\|.*?\|\k<id>\}|'(?:[^'\\]|\\.\w*)'`;

/** One group for each kind of the legend, then other names, which stay plain. */
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>\(\*)`,
    `(?<string>${STRING})`,
    String.raw`(?<number>\d[\w.]*)`,
    String.raw`(?<keyword>(?:${KEYWORDS.replaceAll(" ", "|")})(?![\w']))`,
    String.raw`(?<type>[A-Z][\w']*)`,
    String.raw`[a-z_][\w']*`,
  ].join("|"),
  "gs",
);

/** VS Code has no OCaml grammar. A grammar of ours could displace OCaml Platform's, so colours are added at run time. */
export function highlightWhenAlone(): vscode.Disposable[] {
  if (besideOCamlPlatform()) {
    return [];
  }
  return LANGUAGES.flatMap((language) => [
    vscode.languages.setLanguageConfiguration(language, { comments: { blockComment: ["(*", "*)"] } }),
    vscode.languages.registerDocumentSemanticTokensProvider({ language }, { provideDocumentSemanticTokens }, LEGEND),
  ]);
}

function provideDocumentSemanticTokens(document: vscode.TextDocument): vscode.SemanticTokens {
  const [text, builder, token] = [document.getText(), new vscode.SemanticTokensBuilder(LEGEND), new RegExp(TOKEN)];
  for (let match = token.exec(text); match !== null; match = token.exec(text)) {
    const kind = LEGEND.tokenTypes.find((name) => match.groups?.[name] !== undefined);
    if (kind === "comment") {
      token.lastIndex = endOfComment(text, token.lastIndex);
    }
    const range = new vscode.Range(document.positionAt(match.index), document.positionAt(token.lastIndex));
    for (let line = range.start.line; kind !== undefined && line <= range.end.line; line++) {
      builder.push(document.lineAt(line).range.intersection(range) ?? range, kind);
    }
  }
  return builder.build();
}

/** Comments nest, and a bracket in a string inside one does not count. The quote of a name such as `x'` opens nothing. */
function endOfComment(text: string, from: number): number {
  const part = new RegExp(String.raw`\(\*|\*\)|${STRING}|[A-Za-z_][\w']*`, "gs");
  part.lastIndex = from;
  for (let depth = 1; depth > 0; ) {
    const found = part.exec(text);
    if (found === null) {
      return text.length;
    }
    depth += Number(found[0] === "(*") - Number(found[0] === "*)");
  }
  return part.lastIndex;
}
