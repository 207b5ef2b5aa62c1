import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";

import { Editor, example } from "./editor";

const USER = 'let () = Api.log "a"\n';
const API = "let log text = print_string text\n";

void test("Problems follows the disk, and the commands work with no editor open", () => {
  const files = { "open.ml": "let n = 1\n", "lib/api.ml": API, "lib/user.ml": USER, "wrong.ml": "let n = 1 + true\n" };
  return Editor.run("disk", { files }, async (editor) => {
    const path = (name: string) => `${editor.workspace}/${name}`;
    await editor.waitForProblems(1);
    fs.renameSync(path("lib/api.ml"), path("lib/logging.ml"));
    await editor.waitForProblems(2);
    fs.renameSync(path("lib"), path("_build"));
    await editor.waitForProblems(1);

    await editor.command("View: Close All Editors");
    await editor.command("typeblame: Show Next Candidate");
    await editor.waitForStatus("this command needs an OCaml file");
    await editor.command("typeblame: Stop Checking the Project");
    await editor.waitForStatus("the check of the project is stopped");
    fs.rmSync(path("wrong.ml"));
    await editor.waitForProblems(0);
    assert.deepEqual(await editor.notifications(), []);
  });
});

void test("beside OCaml Platform a rename is followed, and a file that changes under its fix is left whole", () => {
  const files = { "jobs.ml": example("jobs.ml"), "nightly.ml": example("nightly.ml") };
  const settings = { "files.autoSave": "afterDelay" };
  return Editor.run("rename", { files, settings, besideOCamlPlatform: true }, async (editor) => {
    const [{ page }, nightly] = [editor, `${editor.workspace}/nightly.ml`];
    const renameAll = page.locator(".action-widget .monaco-list-row", { hasText: "in all 2 files" });
    const chooseRenameAll = async (meanwhile: () => void) => {
      await editor.goTo(3, 24);
      await page.keyboard.press("Control+.");
      await renameAll.waitFor();
      while (!(await renameAll.getAttribute("class"))?.includes("focused")) {
        await page.keyboard.press("ArrowDown");
      }
      meanwhile();
      await page.keyboard.press("Enter");
    };
    await editor.waitForStatus("no errors");
    await editor.goTo(1, 5);
    await page.keyboard.insertText("b");
    await editor.waitForStatus("3 errors");
    await editor.waitForProblems(4);

    const moved = `(* moved *)\n${example("nightly.ml")}`;
    await chooseRenameAll(() => {
      fs.writeFileSync(nightly, moved);
    });
    await page.locator(".notification-toast", { hasText: "nightly.ml has changed" }).waitFor();
    await editor.waitForProblems(4);
    await chooseRenameAll(() => undefined);
    await editor.waitForProblems(0);
    await editor.waitUntil("the file is saved", () => fs.readFileSync(nightly, "utf8") !== moved);
    assert.equal(fs.readFileSync(nightly, "utf8"), moved.replace("Jobs.log", "Jobs.blog"));
  });
});

void test("a blamed change is counted as Problems counts it, and can be taken as meant", () =>
  Editor.run("blamed", { files: { "api.ml": API, "user.ml": USER + USER } }, async (editor) => {
    await editor.waitForStatus("no errors");
    await editor.goTo(1, 5);
    await editor.page.keyboard.insertText("b");
    await editor.waitForProblems(2);
    await editor.command("typeblame: This Change Is the Mistake");
    await editor.waitForProblems(3);
    await editor.waitForStatus("1 error");
    await editor.command("typeblame: This Change Was Meant");
    await editor.waitForProblems(2);
    await editor.waitForStatus("no errors");
  }));

void test("stepping comes back from a candidate in another file", () => {
  const files = { "main.ml": "let () = print_int (Shapes.double 4)\n", "shapes.ml": "let double x = float_of_int x\n" };
  return Editor.run("stepping", { files, settings: { "typeblame.cost": "size" } }, async (editor) => {
    const tab = editor.page.locator(".tab.active");
    await editor.waitForStatus("1 error");
    for (const name of ["shapes.ml", "main.ml"]) {
      await editor.waitUntil(`${name} is reached`, async () => {
        await editor.command("typeblame: Show Next Candidate");
        await editor.page.waitForTimeout(500);
        return (await tab.innerText()).includes(name);
      });
    }
  });
});
