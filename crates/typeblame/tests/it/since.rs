//! `check --since`, in repositories of every shape.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::{Folder, typeblame};

pub const JOBS: &str = include_str!("../../../../tests/examples/jobs.ml");
pub const LEVEL: [&str; 2] = ["msg = Printf.printf \"%s\\n\"", "level msg = Printf.printf \"[%d] %s\\n\" level"];

pub fn git(folder: &Path, words: &str) {
    let options = ["user.name=test", "user.email=test@example.com", "protocol.file.allow=always"];
    let mut command = Command::new("git");
    let output =
        command.args(options.iter().flat_map(|it| ["-c", it])).args(words.split(' ')).current_dir(folder).output();
    assert!(output.as_ref().unwrap().status.success(), "git {words}: {output:?}");
}

pub fn repository() -> Folder {
    let folder = Folder::with(&[("jobs.ml", JOBS)]);
    ["init", "add .", "commit -m one", "commit --allow-empty -m two"].iter().for_each(|it| git(folder.root(), it));
    folder
}

/// Laid out by hand, since only a recent git can make one.
pub fn init_with_reftable(folder: &Folder) {
    git(folder.root(), "init");
    folder.write(".git/config", "[core]\nrepositoryformatversion = 1\n[extensions]\nrefstorage = reftable\n");
    folder.write(".git/HEAD", "ref: refs/heads/.invalid\n");
    folder.write(".git/reftable/tables.list", "");
}

fn changed() -> String {
    JOBS.replace(LEVEL[0], LEVEL[1])
}

/// The number of stale uses, or what went to standard error with status 2.
fn check(file: &Path, revision: &str) -> Result<usize, String> {
    check_from(Path::new("."), file, revision)
}

fn check_from(folder: &Path, file: &Path, revision: &str) -> Result<usize, String> {
    let arguments = ["check", "--format", "json", "--since", revision];
    let output = typeblame().current_dir(folder).args(arguments).arg(file).output().unwrap();
    if output.status.code() == Some(2) {
        return Err(String::from_utf8(output.stderr).unwrap());
    }
    assert_eq!(output.status.code(), Some(1));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    Ok(report["changes"][0]["errors"].as_array().map_or(0, Vec::len))
}

#[track_caller]
fn assert_refused(outcome: Result<usize, String>, words: &str) {
    assert!(outcome.as_ref().is_err_and(|said| said.contains(words)), "{outcome:?}");
}

#[test]
fn line_ends_and_a_new_name_do_not_hide_the_baseline() {
    let folder = repository();
    assert_eq!(check(&folder.write("jobs.ml", changed()), "HEAD"), Ok(3));
    assert_eq!(check(&folder.write("jobs.ml", changed().replace('\n', "\r\n")), "HEAD~1"), Ok(3));
    assert_eq!(check(&folder.write("copy.ml", changed()), "HEAD"), Ok(0));
    std::fs::remove_file(folder.root().join("jobs.ml")).unwrap();
    assert_eq!(check(&folder.write("lib/tasks.ml", changed()), "HEAD"), Ok(3));
}

#[test]
fn a_worktree_a_submodule_and_a_shallow_clone_have_their_own_history() {
    let (origin, outer) = (repository(), Folder::with(&[]));
    let source = origin.root().display();
    git(origin.root(), &format!("worktree add {}/tree", outer.root().display()));
    git(outer.root(), &format!("clone --depth 1 file://{source} shallow"));
    ["init".to_owned(), format!("submodule add {source} inner")].iter().for_each(|it| git(outer.root(), it));
    for name in ["tree", "shallow", "inner"] {
        assert_eq!(check(&outer.write(&format!("{name}/jobs.ml"), changed()), "HEAD"), Ok(3), "{name}");
    }
    assert_refused(check(&outer.root().join("shallow/jobs.ml"), "HEAD~1"), "it is a shallow clone");
}

#[test]
fn a_missing_repository_revision_or_object_is_named() {
    assert_refused(check(&Folder::with(&[]).write("jobs.ml", changed()), "HEAD"), "not in a git repository");
    let folder = repository();
    let file = folder.write("jobs.ml", changed());
    assert_refused(check(&file, "nowhere"), "has no revision `nowhere`");
    let objects = folder.root().join(".git/objects");
    std::fs::remove_dir_all(&objects).unwrap();
    assert_refused(check(&file, "HEAD"), "cannot be read");
    std::fs::create_dir(&objects).unwrap();
    assert_refused(check(&file, "HEAD"), "cannot be read");
}

#[cfg(unix)]
#[test]
fn nothing_that_the_repository_names_is_run() {
    use std::os::unix::fs::PermissionsExt;
    let folder = repository();
    let trap = folder.write("trap", format!("#!/bin/sh\ntouch {}/ran\n", folder.root().display()));
    std::fs::set_permissions(&trap, std::fs::Permissions::from_mode(0o755)).unwrap();
    folder.write(".gitattributes", "* filter=trap diff=trap\n");
    for key in ["core.fsmonitor", "core.pager", "filter.trap.clean", "filter.trap.smudge", "diff.trap.textconv"] {
        git(folder.root(), &format!("config {key} {}", trap.display()));
    }
    assert_eq!(check(&folder.write("jobs.ml", changed()), "HEAD"), Ok(3));
    assert!(!folder.root().join("ran").exists());
}

fn doctor(folder: &Folder) -> String {
    let output = String::from_utf8(typeblame().arg("doctor").arg(folder.root()).output().unwrap().stdout).unwrap();
    output.lines().find(|line| line.contains("git repository")).unwrap_or_default().to_owned()
}

#[test]
fn a_submodule_is_at_the_commit_that_the_revision_records() {
    let (origin, outer) = (repository(), Folder::with(&[]));
    let (root, inner) = (outer.root(), &outer.root().join("inner"));
    let add = format!("submodule add {} inner", origin.root().display());
    let steps = ["init", "commit --allow-empty -m none", "tag before", &add, "commit -m added", "tag added"];
    steps.iter().for_each(|words| git(root, words));
    let file = outer.write("inner/jobs.ml", changed());
    git(inner, "commit --all -m changed");
    for (revision, uses) in [("added", 3), ("HEAD", 3), ("before", 0)] {
        assert_eq!(check_from(root, &file, revision), Ok(uses), "{revision}");
        assert_eq!(check(root, revision), Ok(uses), "{revision}");
    }
    assert_eq!([check_from(inner, &file, "HEAD"), check_from(inner, &file, "HEAD~1")], [Ok(0), Ok(3)]);
    git(inner, "tag own HEAD~1");
    assert_eq!(check_from(root, &file, "own"), Ok(3));
    git(root, "mv inner moved");
    assert_eq!(check(root, "added"), Ok(3));
    git(root, &format!("update-index --cacheinfo 160000,{},moved", "1".repeat(40)));
    git(root, "commit -m unfetched");
    assert_refused(check(root, "HEAD"), "it is a submodule");
}

#[test]
fn sha_256_is_read_and_a_reftable_is_named() {
    let folder = Folder::with(&[("jobs.ml", JOBS)]);
    assert_eq!(doctor(&folder), "");
    ["init --object-format=sha256", "add .", "commit -m one", "gc"].iter().for_each(|words| git(folder.root(), words));
    assert_eq!(check(&folder.write("jobs.ml", changed()), "HEAD"), Ok(3));
    assert!(doctor(&folder).starts_with("found"));

    let folder = Folder::with(&[]);
    init_with_reftable(&folder);
    assert_refused(check(&folder.write("jobs.ml", changed()), "HEAD"), "reftable");
    assert!(doctor(&folder).starts_with("missing") && doctor(&folder).contains("reftable"));
}

#[cfg(unix)]
#[test]
fn another_users_repository_is_read_only_if_the_folder_is_theirs_too() {
    let folder = repository();
    let (file, give) = (folder.write("jobs.ml", changed()), |name| {
        std::os::unix::fs::chown(folder.root().join(name), Some(54321), None)
    });
    if give(".git").is_err() {
        // Only root can, and `scripts/test` says so.
        return;
    }
    assert_refused(check(&file, "HEAD"), "it belongs to another user");
    assert!(doctor(&folder).starts_with("missing"));
    give("").unwrap();
    assert_eq!(check(&file, "HEAD"), Ok(3));
}
