//! The errors of closed files: one test for each way in which they could be missed, lost or found again without end.

use std::fs;

use serde_json::{Value, json};

use crate::Folder;
use crate::client::{Client, PUBLISH, modern};
use crate::problems::Problems;
use crate::since::git;

const OLD: &str = "let log text = print_endline text\n";
const NEW: &str = "let log level text = if level > 0 then print_endline text\n";
const USER: &str = "let go () : unit = Api.log \"a\"\n";
const WRONG: &str = "let n = 1 + \"a\"\n";
const USERS: &[&str] = &["lib/one.ml", "lib/two.ml"];

fn project() -> Folder {
    let build = [("dune-project", "(lang dune 2.9)"), ("lib/dune", "(library (name lib))")];
    Folder::with(&[&build[..], &[("lib/api.ml", OLD), (USERS[0], USER), (USERS[1], USER)]].concat())
}

/// A server that has finished its first check, in which these files have errors.
fn settled<'a>(folder: &'a Folder, wrong: &[&str]) -> Problems<'a> {
    let mut problems = Problems::start(folder, modern(), json!({}));
    problems.wait_until(|problems| !problems.checks().is_empty());
    problems.expect_rest(wrong);
    problems
}

fn commit(folder: &Folder) {
    ["add --all", "commit -m state"].iter().for_each(|words| git(folder.root(), words));
}

#[test]
fn errors_are_found_at_the_start_and_then_the_server_rests() {
    let folder = project();
    folder.write("lib/api.ml", NEW);
    let mut problems = settled(&folder, USERS);
    assert_eq!(problems.checks(), ["lib/api.ml", "lib/one.ml", "lib/two.ml"]);
    let api = problems.open("lib/api.ml");
    problems.save(&api);
    problems.expect_rest(USERS);
    assert_eq!(problems.checks().iter().filter(|name| USERS.contains(&name.as_str())).count(), 2);
}

#[test]
fn the_files_nearest_to_the_open_one_come_first() {
    let folder =
        Folder::with(&[("a/far.ml", WRONG), ("z/deep/next.ml", WRONG), ("z/near.ml", WRONG), ("z/open.ml", "")]);
    let mut problems = Problems::start(&folder, modern(), json!({ "checkProject": false }));
    problems.open("z/open.ml");
    problems.wait_until(|problems| !problems.checks().is_empty());
    problems.client.configure(json!({ "checkProject": true }));
    problems.expect_rest(&["a/far.ml", "z/deep/next.ml", "z/near.ml"]);
    assert_eq!(problems.checks(), ["z/open.ml", "z/near.ml", "z/deep/next.ml", "a/far.ml"]);
}

#[test]
fn an_edit_that_no_user_can_see_checks_none_of_them() {
    let folder = project();
    let mut problems = settled(&folder, &[]);
    let mut api = problems.open("lib/api.ml");
    problems.client.replace(&mut api, "print_endline", "prerr_endline");
    problems.expect_rest(&[]);
    assert_eq!(problems.checks().iter().filter(|name| USERS.contains(&name.as_str())).count(), 2);
}

#[test]
fn a_look_into_a_file_and_a_switch_of_settings_lose_nothing() {
    let folder = project();
    let mut problems = settled(&folder, &[]);
    let mut api = problems.open("lib/api.ml");
    problems.client.replace(&mut api, "let log", "let say");
    problems.expect_rest(USERS);
    let before = problems.list();
    let user = problems.open(USERS[0]);
    problems.expect_rest(USERS);
    problems.client.close(&user);
    assert_eq!(problems.rest_at(|list| *list == before), Ok(()));
    for (setting, meanwhile) in [(json!({ "checkProject": false }), &[][..]), (json!({ "companion": true }), USERS)] {
        problems.client.configure(setting);
        problems.expect_rest(meanwhile);
        problems.client.configure(json!({}));
        assert_eq!(problems.rest_at(|list| *list == before), Ok(()));
    }
}

#[test]
fn an_edit_that_is_saved_and_closed_at_once_is_followed() {
    let folder = project();
    let mut problems = settled(&folder, &[]);
    let mut api = problems.open("lib/api.ml");
    problems.client.replace(&mut api, OLD, &format!("{NEW}{WRONG}"));
    problems.save(&api);
    problems.client.close(&api);
    problems.expect(&["lib/api.ml", USERS[0], USERS[1]]);
    assert!(problems.list()[USERS[0]][0].2.contains("`log` now takes `level : int` first"), "{:?}", problems.list());
}

#[test]
fn a_checkout_and_a_rebase_are_followed() {
    let folder = project();
    git(folder.root(), "init --initial-branch main");
    commit(&folder);
    git(folder.root(), "checkout -b levels");
    folder.write("lib/api.ml", NEW);
    USERS.iter().for_each(|user| _ = folder.write(user, USER.replace("log", "log 1")));
    commit(&folder);
    git(folder.root(), "checkout main");
    folder.write("lib/three.ml", USER);
    folder.write("lib/wrong.ml", WRONG);
    commit(&folder);
    let mut problems = settled(&folder, &["lib/wrong.ml"]);
    git(folder.root(), "checkout levels");
    problems.expect(&[]);
    git(folder.root(), "rebase main");
    problems.expect(&["lib/three.ml", "lib/wrong.ml"]);
}

#[test]
fn a_renamed_file_or_folder_is_followed_and_then_watched() {
    let folder = project();
    let (mut problems, path) = (settled(&folder, &[]), |name| folder.root().join(name));
    fs::rename(path("lib/api.ml"), path("lib/logging.ml")).unwrap();
    problems.expect(USERS);
    fs::rename(path("lib"), path("core")).unwrap();
    problems.expect(&["core/one.ml", "core/two.ml"]);
    fs::rename(path("core/logging.ml"), path("core/api.ml")).unwrap();
    problems.expect(&[]);
}

#[test]
fn a_buffer_whose_file_is_deleted_counts_until_it_is_closed() {
    let folder = project();
    let mut problems = Problems::start(&folder, modern(), json!({}));
    let api = problems.open("lib/api.ml");
    problems.wait_until(|problems| !problems.checks().is_empty());
    fs::remove_file(folder.root().join("lib/api.ml")).unwrap();
    problems.wait_until(|problems| problems.checks().contains(&USERS[1].to_owned()));
    problems.expect_rest(&[]);
    problems.client.close(&api);
    problems.expect(USERS);
}

#[test]
fn a_file_of_the_same_size_and_time_is_another_all_the_same() {
    let folder = project();
    let mut problems = settled(&folder, &[]);
    let (api, other) = (folder.root().join("lib/api.ml"), folder.write("other", OLD.replace("log", "say")));
    fs::File::open(&other).unwrap().set_modified(api.metadata().unwrap().modified().unwrap()).unwrap();
    fs::rename(other, api).unwrap();
    problems.expect(USERS);
}

#[test]
fn dune_files_and_the_open_of_a_parent_folder_are_followed() {
    let folder = project();
    folder.write("app/dune", "(env (_ (flags (:standard -open Lib.Api))))");
    folder.write("app/bin/dune", "(executable (name main) (libraries lib))");
    folder.write("app/bin/main.ml", "let () = log \"a\"\n");
    let mut problems = settled(&folder, &[]);
    let mut api = problems.open("lib/api.ml");
    problems.client.replace(&mut api, OLD, NEW);
    problems.expect(&["app/bin/main.ml", USERS[0], USERS[1]]);
    problems.client.close(&api);
    problems.expect(&[]);
    folder.write("app/dune", "");
    problems.expect(&["app/bin/main.ml"]);
}

#[test]
fn a_grammar_passes_a_change_on_and_its_buffer_counts() {
    let folder = project();
    folder.write("lib/dune", "(library (name lib)) (ocamlyacc parser)");
    folder.write("lib/kind.ml", "type t = int\n");
    folder.write("lib/parser.mly", "%token <Kind.t> NUMBER\n%%\n");
    folder.write("lib/reader.ml", "let one = Parser.NUMBER 1\n");
    let mut problems = settled(&folder, &[]);
    folder.write("lib/kind.ml", "type t = bool\n");
    problems.expect(&["lib/reader.ml"]);
    let mut grammar = problems.open("lib/parser.mly");
    problems.client.replace(&mut grammar, "Kind.t", "int");
    problems.expect_rest(&[]);
    let closed_checks = |problems: &Problems| problems.checks().iter().filter(|name| name.ends_with(".ml")).count();
    let before = closed_checks(&problems);
    problems.client.replace(&mut grammar, "%%\n", "%%\nmain: NUMBER { $1 };\n");
    problems.expect_rest(&[]);
    assert_eq!(closed_checks(&problems), before);
    problems.client.close(&grammar);
    problems.expect(&["lib/reader.ml"]);
}

#[test]
fn a_makefile_project_is_followed() {
    let makefile = "all:\n\tocamlc -I util util/api.ml src/main.ml\n";
    let folder = Folder::with(&[("Makefile", makefile), ("util/api.ml", OLD), ("src/main.ml", USER)]);
    let mut problems = settled(&folder, &[]);
    let mut api = problems.open("util/api.ml");
    problems.client.replace(&mut api, OLD, NEW);
    problems.expect(&["src/main.ml"]);
}

#[test]
fn a_folder_that_nothing_watches_is_still_looked_at() {
    let (folder, outside) = (Folder::with(&[("main.ml", USER)]), Folder::with(&[("api.ml", NEW)]));
    let mut problems = Problems::start(&folder, modern(), json!({ "include": [outside.root()] }));
    problems.expect(&["main.ml"]);
    outside.write("api.ml", OLD);
    problems.expect(&[]);
}

#[test]
fn a_file_that_cannot_be_checked_says_so() {
    let folder = Folder::with(&[("binary.ml", "\0\u{1}\u{2}\u{3}"), ("object.ml", "let n = 1 + object end\n")]);
    let mut problems = Problems::start(&folder, modern(), json!({ "solver": "datatypes" }));
    for (name, cause) in [("binary.ml", "it is a binary file"), ("object.ml", "object")] {
        problems.wait_until(|problems| problems.shown.contains_key(name));
        let [warning] = &problems.shown[name][..] else { panic!("{:?}", problems.shown) };
        let message = warning["message"].as_str().unwrap();
        assert!(message.starts_with("This file could not be checked") && message.contains(cause), "{message}");
    }
    problems.expect_rest(&[]);
    folder.write("object.ml", "let n = 1\n");
    problems.wait_until(|problems| problems.shown["object.ml"].is_empty());
}

#[test]
fn a_workspace_past_the_bounds_gives_way_to_the_open_files_project() {
    let folder = Folder::with(&[("code/dune-project", "(lang dune 2.9)"), ("code/dune", "(library (name a))")]);
    ["code/open.ml", "code/closed.ml", "old/other.ml"].iter().for_each(|name| _ = folder.write(name, WRONG));
    (0..10_001).for_each(|number| fs::create_dir_all(folder.root().join(format!("photos/{number}"))).unwrap());
    let mut problems = Problems::start(&folder, modern(), json!({}));
    problems.open("code/open.ml");
    problems.expect_rest(&["code/closed.ml", "code/open.ml"]);
    let said = "typeblame: The workspace has more than 10000 folders, so only the projects of the files that you open are checked.";
    assert_eq!(problems.messages(), [said]);
}

#[test]
fn a_project_past_the_bounds_is_checked_near_the_open_file() {
    let folder = Folder::with(&[(".git/HEAD", ""), ("a/far.ml", WRONG), ("z/y/x/open.ml", ""), ("z/y/near.ml", WRONG)]);
    (0..10_001).for_each(|number| fs::create_dir_all(folder.root().join(format!("z/{number}"))).unwrap());
    fs::rename(folder.root().join("a"), folder.root().join("z/0/a")).unwrap();
    let mut problems = Problems::start(&folder, modern(), json!({ "baseline": "off" }));
    problems.open("z/y/x/open.ml");
    problems.expect_rest(&["z/y/near.ml"]);
    assert!(problems.messages().last().unwrap().contains("only the files nearest to the open ones"));
}

#[test]
fn folders_that_join_or_leave_the_workspace_are_followed() {
    let folder = Folder::with(&[("a/one.ml", WRONG), ("b/two.ml", WRONG)]);
    let mut problems = settled(&folder, &["a/one.ml", "b/two.ml"]);
    let named = |name| json!([{ "uri": folder.uri(name), "name": "any" }]);
    let event = json!({ "added": named("b"), "removed": named("") });
    problems.client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    problems.expect(&["b/two.ml"]);
}

#[cfg(unix)]
#[test]
fn a_workspace_behind_a_link_has_the_editors_paths() {
    let (folder, mut client) = (Folder::with(&[("real/a.ml", WRONG)]), Client::spawn());
    std::os::unix::fs::symlink("real", folder.root().join("link")).unwrap();
    client.initialize(json!({ "capabilities": {}, "rootUri": folder.uri("link") }));
    assert_eq!(client.heard(PUBLISH)["uri"], folder.uri("link/a.ml"));
}

#[cfg(unix)]
#[test]
fn a_file_under_two_paths_is_checked_under_each_and_edited_once() {
    let text = "let w = Api.log Own.n\n";
    let folder = Folder::with(&[
        ("a/own.ml", "let n = \"a\"\n"),
        ("a/x.ml", text),
        ("b/own.ml", "let n = 1\n"),
        ("lib/api.ml", OLD),
    ]);
    std::os::unix::fs::symlink("../a/x.ml", folder.root().join("b/x.ml")).unwrap();
    let mut problems = Problems::start(&folder, modern(), json!({ "include": ["lib"] }));
    let mut doc = problems.open("a/x.ml");
    problems.expect_rest(&["b/x.ml"]);
    problems.client.replace(&mut doc, "Own.n", "\"a\"");
    problems.save(&doc);
    problems.expect_rest(&[]);
    problems.client.close(&doc);
    let mut api = problems.open("lib/api.ml");
    problems.client.replace(&mut api, "log", "say");
    problems.expect_rest(&["a/x.ml", "b/x.ml"]);
    let edited = problems.client.actions(&api, "say")[0]["edit"]["documentChanges"].take();
    assert_eq!(Vec::from_iter(edited.as_array().unwrap().iter().map(|it| &it["textDocument"]["uri"])), [&doc.uri]);
}

#[cfg(unix)]
#[test]
fn a_link_to_a_folder_that_comes_later_is_followed() {
    let build = [("dune-project", "(lang dune 2.9)"), ("bin/dune", "(executable (name main) (libraries later))")];
    let (folder, outside) = (Folder::with(&build), Folder::with(&[("made/dune", "(library (name later))")]));
    folder.write("bin/main.ml", "let n = Later.n + 1\n");
    outside.write("made/later.ml", "let n = true\n");
    std::os::unix::fs::symlink(outside.root().join("target"), folder.root().join("lib")).unwrap();
    // Only the stamp of a folder that has not just changed is relied on.
    std::thread::sleep(std::time::Duration::from_secs(3));
    let mut problems = settled(&folder, &[]);
    fs::rename(outside.root().join("made"), outside.root().join("target")).unwrap();
    problems.expect(&["bin/main.ml"]);
}

#[test]
fn a_stopped_check_goes_on_after_a_save() {
    let chain: String = (1..11).map(|n| format!("let f{n} x = f{0} (f{0} x)\n", n - 1)).collect();
    let endless = format!("let f0 x = x + 1\n{chain}let _ = f10 1.5\n");
    let folder = Folder::with(&[("a.ml", &endless), ("b.ml", WRONG), ("c.ml", "")]);
    let options = json!({ "cost": "size", "solver": "datatypes", "expand": "all", "budgetMs": 3_600_000 });
    let mut problems = Problems::start(&folder, modern(), options);
    let mut doc = problems.open("c.ml");
    let is_progress = |kind: &'static str| {
        move |message: &Value| {
            message["params"]["value"]["kind"] == kind && message["params"]["token"].to_string().contains("project")
        }
    };
    problems.client.take(is_progress("begin"));
    problems.client.command("typeblame.stopProjectCheck", Value::Null);
    problems.client.take(is_progress("end"));
    problems.client.edit(&mut doc, 0..0, "let n = 1\n");
    problems.expect_rest(&[]);
    assert!(!problems.client.unread.iter().any(is_progress("begin")));
    problems.save(&doc);
    problems.client.take(is_progress("begin"));
}

#[test]
fn a_repository_that_cannot_be_read_is_named_once() {
    let folder = project();
    crate::since::init_with_reftable(&folder);
    let mut problems = Problems::start(&folder, modern(), json!({}));
    USERS.iter().for_each(|name| _ = problems.open(name));
    problems.wait_until(|problems| problems.checks().len() >= 3);
    problems.expect_rest(&[]);
    let [message] = problems.messages()[..] else { panic!("{:?}", problems.messages()) };
    assert!(message.contains("reftable"), "{message}");
}
