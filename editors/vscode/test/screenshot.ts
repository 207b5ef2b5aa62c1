/** Takes the README's picture: the hover on the example. */

import { Editor, ROOMS } from "./editor";

const settings = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.activityBar.location": "hidden",
  "breadcrumbs.enabled": false,
  // Room above the first line, so that the hover hides no code.
  "editor.padding.top": 275,
  "editor.lightbulb.enabled": "off",
  "editor.scrollBeyondLastLine": false,
  "editor.fontSize": 13,
  "editor.occurrencesHighlight": "off",
};

const options = { files: { "rooms.ml": ROOMS }, settings, screen: { width: 860, height: 490, scale: 1.5 } };

void Editor.run("readme", options, async (editor) => {
  await editor.waitForStatus("1 error, proven");
  await editor.command("View: Close Primary Side Bar");
  await editor.goTo(1, 31);
  await editor.hover("Quick fix");
});
