import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";

import { Editor, example, ROOMS } from "./editor";

/** The ranks of the size cost do not move with the learned model. */
const BY_SIZE = { "typeblame.cost": "size" };

const onlyStar = (code: string[]) => code.join() === "*";
const elsewhere = (code: string[]) => code.length > 0 && !code.includes("*");

void test("the error is shown, explained, stepped through and fixed", () =>
  Editor.run("fixed", { files: { "rooms.ml": ROOMS }, settings: BY_SIZE, bundled: true }, async (editor) => {
    const { page } = editor;
    await editor.waitForStatus("1 error, proven");
    await editor.waitUntilUnderlined(onlyStar);

    await editor.goTo(1, 31);
    await page.locator('.view-overlays [class*="TextEditorDecorationType"]').first().waitFor();
    const hover = await editor.hover("Other candidates");
    assert.match(await hover.innerText(), /float/);
    await page.screenshot({ path: "out/screenshots/hover.png" });
    await hover.getByRole("link", { name: "line 4" }).first().click();
    await page.locator(".statusbar-item", { hasText: "Ln 4," }).waitFor();

    await editor.goTo(1, 31);
    await editor.command("typeblame: This One Is Right");
    await editor.waitUntilUnderlined(elsewhere);
    await editor.command("typeblame: Forget Places Marked as Right");
    await editor.waitUntilUnderlined(onlyStar);
    await editor.command("typeblame: Show Next Candidate");
    await editor.waitUntilUnderlined(elsewhere);
    await editor.command("typeblame: Restart Server");
    await editor.waitUntilUnderlined(onlyStar);

    await editor.goTo(1, 31);
    await page.keyboard.press("Control+.");
    await page.locator(".action-widget .monaco-list-row", { hasText: "*." }).waitFor();
    await page.keyboard.press("Enter");
    await editor.waitForStatus("no errors");
    await editor.waitUntilUnderlined((code) => code.length === 0);
    await page.locator(".view-line", { hasText: "width *. height" }).waitFor();
  }));

void test("an error stays while a line is typed beside it", () => {
  const settings = { ...BY_SIZE, "editor.autoClosingBrackets": "never", "editor.quickSuggestions": false };
  return Editor.run("typing", { files: { "rooms.ml": ROOMS }, settings }, async (editor) => {
    await editor.waitUntilUnderlined(onlyStar);
    await editor.goTo(4, 1);
    await editor.page.keyboard.press("End");
    await editor.page.keyboard.press("Enter");
    let typed = "";
    for (const character of "let n = abs (1 + 2) in") {
      await editor.page.keyboard.type(character);
      typed += character;
      // The last word is wrong until the line is whole, so its underline shows that this keystroke was checked.
      const last = /(\w+|\S)\s*$/.exec(typed)?.[1];
      const isShown = (code: string[]) => code.includes("*") && (code.length === 1 || code.includes(last ?? ""));
      const isWhole = typed.endsWith("in");
      await editor.waitUntilUnderlined((code) => isShown(code) && code.length === (isWhole ? 1 : 2));
    }
  });
});

void test("beside OCaml Platform only type errors show, and an untrusted workspace chooses no program", () => {
  const trap = '#!/bin/sh\ntouch "$(dirname "$0")/ran"\n';
  const files = {
    "rooms.ml": `${ROOMS}\nlet a = missing\n`,
    "bin/typeblame": trap,
    "bin/ocamlc": trap,
    ".vscode/settings.json": JSON.stringify({ "typeblame.path": "bin/typeblame", "typeblame.toolchain": "bin/ocamlc" }),
  };
  const options = { files, settings: BY_SIZE, trusted: false, besideOCamlPlatform: true };
  return Editor.run("untrusted", options, async (editor) => {
    await editor.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
    await editor.waitForStatus("1 error, proven");
    await editor.waitUntilUnderlined(onlyStar);
    assert.equal(fs.existsSync(`${editor.workspace}/bin/ran`), false);
  });
});

void test("a missing binary is named, and settings take effect at once", () => {
  const settings = ".vscode/settings.json";
  const files = { "rooms.ml": `${ROOMS}\nlet a = missing\n`, [settings]: '{"typeblame.path": "/no/such/typeblame"}' };
  return Editor.run("settings", { files, settings: BY_SIZE }, async (editor) => {
    await editor.page.locator(".notification-toast", { hasText: "names no program" }).waitFor();
    await editor.waitForStatus("stopped");
    fs.writeFileSync(`${editor.workspace}/${settings}`, "{}");
    await editor.waitForStatus("2 errors");
    fs.writeFileSync(`${editor.workspace}/${settings}`, '{"typeblame.companion": true}');
    await editor.waitForStatus("1 error, proven");
  });
});

void test("the uses of a changed function are listed, in a closed file too, and each clears when mended", () => {
  const files = { "jobs.ml": example("jobs.ml"), "nightly.ml": example("nightly.ml") };
  const settings = {
    "workbench.colorTheme": "Default Dark Modern",
    "editor.lightbulb.enabled": "off",
    "problems.defaultViewMode": "table",
  };
  return Editor.run("change", { files, settings }, async (editor) => {
    const { page } = editor;
    const listed = page.locator(".markers-panel .monaco-list-row", { hasText: "`log` now takes `level : int` first" });
    const waitUntilListed = async (count: number) => {
      await listed.nth(count).waitFor({ state: "detached" });
      if (count > 0) {
        await listed.nth(count - 1).waitFor();
      }
    };
    const insert = async (line: number, column: number, text: string) => {
      await editor.goTo(line, column);
      await page.keyboard.insertText(text);
    };
    await editor.waitForStatus("no errors");
    await insert(1, 36, "level ");
    await insert(1, 30, "[%d] ");
    await insert(1, 9, "level ");
    await editor.command("View: Focus Problems");
    await waitUntilListed(4);
    await page.screenshot({ path: "out/screenshots/stale-uses.png" });
    await insert(3, 27, "1 ");
    await waitUntilListed(3);
    await insert(4, 42, "1 ");
    await waitUntilListed(2);
    await insert(5, 26, "1 ");
    await waitUntilListed(1);
    await listed.first().dblclick();
    await page.locator(".tab.active", { hasText: "nightly.ml" }).waitFor();
    await insert(1, 19, "1 ");
    await waitUntilListed(0);
  });
});

void test("a slip in a function with ten callers is one underline", () =>
  Editor.run("slip", { files: { "areas.ml": example("areas.ml") }, settings: {} }, async (editor) => {
    await editor.waitForStatus("no errors");
    await editor.goTo(1, 32);
    await editor.page.keyboard.press("Delete");
    await editor.waitForStatus("1 error");
    await editor.waitUntilUnderlined(onlyStar);
    await editor.page.screenshot({ path: "out/screenshots/slip.png" });
  }));

void test("typeblame.path can be changed at any time, also from a program that never answers or ends at once", () => {
  const files = {
    "rooms.ml": ROOMS,
    ".vscode/settings.json": "{}",
    "bin/good": '#!/bin/sh\ntouch "$0.ran"\nexec typeblame "$@"\n',
    "bin/mute": '#!/bin/sh\necho $$ > "$0.pid"\nexec sleep 600\n',
    "bin/brief": "#!/bin/sh\nexit 3\n",
  };
  return Editor.run("path", { files }, async (editor) => {
    const path = (name: string) => `${editor.workspace}/${name}`;
    const choose = (name: string) => {
      fs.writeFileSync(path(".vscode/settings.json"), JSON.stringify({ "typeblame.path": name }));
    };
    const mute = () => (fs.existsSync(path("bin/mute.pid")) ? fs.readFileSync(path("bin/mute.pid"), "utf8").trim() : "");
    const toast = (words: string) => editor.page.locator(".notification-toast", { hasText: words }).waitFor();
    await editor.waitForStatus("1 error");
    choose("bin/good");
    await editor.waitUntil("the new program runs", () => fs.existsSync(path("bin/good.ran")));
    await editor.waitForStatus("1 error");

    choose("bin/mute");
    await editor.waitUntil("the mute program runs", () => mute() !== "");
    const first = mute();
    await editor.command("typeblame: Restart Server");
    await editor.waitUntil("it is replaced", () => mute() !== first && !fs.existsSync(`/proc/${first}`));
    assert.deepEqual(await editor.notifications(), []);
    await toast("did not answer");
    choose("bin/brief");
    await toast("did not start as a language server");
    choose("bin/good");
    await editor.waitForStatus("1 error");
    assert.doesNotMatch((await editor.notifications()).join(), /Error|connection|extension\.js/);
  });
});

void test("High Contrast Light has colours, a string in a comment ends nothing, and a val has a hover", () => {
  const files = { "shapes.mli": `(* "*)" inside, x' '"' *)\nval area : float -> float\n` };
  const settings = { "workbench.colorTheme": "Default High Contrast Light" };
  return Editor.run("colours", { files, settings }, async (editor) => {
    await editor.page.locator(".monaco-workbench.hc-light").waitFor();
    await editor.waitForStatus("no errors");
    await editor.waitUntil("a comment, a keyword and a name differ", async () => {
      return new Set(await Promise.all(["inside", "val", "area"].map((word) => editor.colourOf(word)))).size === 3;
    });
    await editor.goTo(2, 6);
    await editor.hover("float -> float");
  });
});

void test("escapes and overrides of direction are shown as stand-ins", () =>
  Editor.run("escapes", { files: { "a.ml": 'let n = 1 + "\u001b[2J\u202e"\n' } }, async (editor) => {
    await editor.waitForStatus("1 error");
    await editor.goTo(1, 14);
    const words = await (await editor.hover("\u241b[2J\ufffd")).innerText();
    assert.equal(words.includes("\u202e"), false);
  }));
