//! Whatever happens to a workspace, and in whichever order, the server comes to list what `check .` prints, and rests.
//!
//! `PROPTEST_CASES` asks for more histories, and for new ones.

use std::collections::BTreeMap;
use std::fs;
use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::client::{Doc, modern};
use crate::problems::{List, Problems};
use crate::since::git;
use crate::{Folder, typeblame};

/// Each file, and the texts that it may have. With the first of each, nothing has an error. An empty one is absent.
const FILES: &[(&str, &[&str])] = &[
    (".gitignore", &["*.o\n", "loose/\n", "api.ml\n"]),
    ("shop/dune-project", &["(lang dune 2.9)\n"]),
    ("shop/dune", &["(env (_ (flags (:standard -open Stdlib.String))))\n", "", "(data_only_dirs bin)\n"]),
    (
        "shop/lib/dune",
        &[
            "(library (name lib) (flags :standard))\n(ocamlyacc parser)\n",
            "(library (name lib) (wrapped false))\n(ocamlyacc parser)\n",
            "(library (name lib) (modules :standard \\ cart))\n(ocamlyacc parser)\n",
            "(library (name lib",
        ],
    ),
    (
        "shop/lib/api.ml",
        &[
            "type t = int\nlet log text = print_endline text\nlet price = 1\n",
            "type t = int\nlet log level text = if level > 0 then print_endline text\nlet price = 1\n",
            "type t = int\nlet say text = print_endline text\nlet price = 1\n",
            "(* moved *)\ntype t = int\nlet log text = print_endline text\nlet price = 1.\n",
            "type t = bool\nlet log text = print_endline text\nlet price = 1\n",
            "type t = int\nlet log text = print_endline text\nlet price = (\n",
            "type t = int\nlet log text = print_endline text\nlet price = Cart.total\n",
        ],
    ),
    (
        "shop/lib/api.mli",
        &["", "type t = int\nval log : string -> unit\nval price : int\n", "type t\nval price : cost\n"],
    ),
    (
        "shop/lib/cart.ml",
        &[
            "let total = Api.price\nlet () = Api.log \"cart\"\n",
            "let total = [ Api.price ]\nlet () = Api.log \"cart\"\n",
            "let total = Api.price + length 1\n",
            "let total = 1\nlet twice f = f f\n",
        ],
    ),
    (
        "shop/lib/parser.mly",
        &[
            "%token <Api.t> NUMBER\n%start main\n%type <int> main\n%%\nmain: NUMBER { 1 };\n",
            "%token <Api.t> NUMBER\n%start main\n%type <int> main\n%%\nmain: NUMBER { 2 };\n",
            "%token <string> NUMBER\n%start main\n%type <int> main\n%%\nmain: NUMBER { 1 };\n",
        ],
    ),
    ("shop/lib/reader.ml", &["let one = Parser.NUMBER 1\n", "let one = Parser.NUMBER true\n"]),
    ("shop/bin/dune", &["(executable (name main) (libraries lib))\n", "(executable (name main))\n"]),
    ("shop/bin/main.ml", &["let () = print_int (Lib.Cart.total + length \"a\")\n", "let () = Api.log \"a\"\n"]),
    ("make/Makefile", &["all:\n\tocamlc -I util util/text.ml main.ml\n", "all:\n\tocamlc -rectypes main.ml\n"]),
    ("make/util/text.ml", &["let width = 80\n", "let width = \"80\"\n", "let width = 80 +. 1.\n"]),
    ("make/main.ml", &["let n = Text.width + 1\n", "let n = Text.width ^ \"\"\nlet twice f = f f\n"]),
    ("loose/stack.ml", &["let create () = 0\nlet own = 1\n", "let create () = 0\n", ""]),
    ("loose/use.ml", &["let n = Stack.create () + Stack.own\n", "let n = Stack.create () + 1\n"]),
];

/// A move goes whichever way it can.
const MOVES: &[[&str; 2]] = &[
    ["shop/lib/api.ml", "shop/lib/logging.ml"],
    ["shop/lib/cart.ml", "shop/bin/cart.ml"],
    ["shop/lib", "shop/core"],
    ["make/util", "make/tools"],
    ["loose", "shop/_loose"],
    ["make/main.ml", "make/util/text.ml"],
];

const SETTINGS: &[(&str, &[&str])] = &[
    ("checkProject", &["true", "false"]),
    ("companion", &["false", "true"]),
    ("baseline", &["\"off\"", "\"auto\""]),
    ("cost", &["\"learned\"", "\"size\""]),
    ("flags", &["[]", "[\"-rectypes\"]"]),
];

/// A file's name, and one of its texts.
type Version = (&'static str, &'static str);

#[derive(Clone, Debug)]
enum Action {
    /// The file is opened if it is not open.
    Edit(Version),
    Open(&'static str),
    Save(Index),
    Close {
        doc: Index,
        saves: bool,
    },
    Write(Version),
    Move([&'static str; 2]),
    Commit,
    Checkout(Index),
    Switch(usize),
    /// Switches a setting, and switches it back after this many milliseconds.
    Flick(usize, u64),
    Wait(u64),
}

fn version(is_wanted: fn(&str) -> bool) -> impl Strategy<Value = Version> {
    let files = FILES.iter().filter(|(name, _)| is_wanted(name));
    select(Vec::from_iter(files.flat_map(|(name, texts)| texts.iter().map(move |text| (*name, *text)))))
}

fn action() -> impl Strategy<Value = Action> {
    let (index, setting) = (any::<Index>, || 0..SETTINGS.len());
    prop_oneof![
        5 => version(is_source).prop_map(Action::Edit),
        2 => version(is_source).prop_map(|(name, _)| Action::Open(name)),
        1 => index().prop_map(Action::Save),
        4 => (index(), any::<bool>()).prop_map(|(doc, saves)| Action::Close { doc, saves }),
        6 => version(|_| true).prop_map(Action::Write),
        1 => version(|_| true).prop_map(|(name, _)| Action::Write((name, ""))),
        2 => select(MOVES).prop_map(Action::Move),
        1 => Just(Action::Commit),
        2 => index().prop_map(Action::Checkout),
        1 => setting().prop_map(Action::Switch),
        1 => (setting(), 0..400u64).prop_map(|(setting, time)| Action::Flick(setting, time)),
        2 => (0..450u64).prop_map(Action::Wait),
    ]
}

struct World<'a> {
    problems: Problems<'a>,
    has_watcher: bool,
    docs: BTreeMap<&'static str, Doc>,
    /// The index of each setting's value.
    settings: [usize; SETTINGS.len()],
    commits: usize,
}

fn is_source(name: &str) -> bool {
    [".ml", ".mli", ".mly"].iter().any(|ending| name.ends_with(ending))
}

fn write(folder: &Folder, name: &str, text: &str) {
    match text {
        "" => drop(fs::remove_file(folder.root().join(name))),
        _ => drop(folder.write(name, text)),
    }
}

fn settings_json(chosen: [usize; SETTINGS.len()]) -> Value {
    let value = |(&(name, values), index): (&(&str, &[&str]), usize)| {
        (name.to_owned(), values[index].parse::<Value>().unwrap())
    };
    SETTINGS.iter().zip(chosen).map(value).collect()
}

impl World<'_> {
    fn act(&mut self, action: &Action) {
        let folder = self.problems.folder;
        let open =
            |doc: &Index| (!self.docs.is_empty()).then(|| *self.docs.keys().nth(doc.index(self.docs.len())).unwrap());
        match action {
            Action::Open(name) => self.open(name),
            Action::Edit((name, text)) => {
                self.open(name);
                if let Some(doc) = self.docs.get_mut(name) {
                    self.problems.client.edit(doc, 0..doc.text.len(), text);
                }
            }
            Action::Save(doc) => open(doc).into_iter().for_each(|name| self.save(name)),
            Action::Close { doc, saves } => {
                let Some(name) = open(doc) else { return };
                if *saves {
                    self.save(name);
                }
                self.problems.client.close(&self.docs.remove(name).unwrap());
            }
            Action::Write((name, text)) => {
                write(folder, name, text);
                self.disk_has_changed();
            }
            Action::Move(pair) => {
                let [a, b] = pair.map(|name| folder.root().join(name));
                drop(fs::rename(&a, &b).or_else(|_| fs::rename(&b, &a)));
                self.disk_has_changed();
            }
            Action::Commit => self.commit(),
            Action::Checkout(commit) => {
                git(folder.root(), &format!("checkout --force --detach c{}", commit.index(self.commits)));
                git(folder.root(), "clean --force -d -x");
                self.disk_has_changed();
            }
            Action::Switch(setting) => self.switch(*setting),
            Action::Flick(setting, time) => {
                self.switch(*setting);
                self.problems.listen(Duration::from_millis(*time));
                self.switch(*setting);
            }
            Action::Wait(time) => _ = self.problems.listen(Duration::from_millis(*time)),
        }
    }

    /// A file that does not exist is opened as a new one, if its folder does.
    fn open(&mut self, name: &'static str) {
        let path = self.problems.folder.root().join(name);
        if !self.docs.contains_key(name) && path.parent().unwrap().exists() {
            let (uri, text) = (self.problems.folder.uri(name), fs::read_to_string(path).unwrap_or_default());
            self.docs.insert(name, self.problems.client.open(&uri, &text));
        }
    }

    fn save(&mut self, name: &str) {
        self.problems.save(&self.docs[name]);
        self.disk_has_changed();
    }

    fn commit(&mut self) {
        for words in ["add --all --force", "commit --allow-empty -m state", &format!("tag c{}", self.commits)] {
            git(self.problems.folder.root(), words);
        }
        self.commits += 1;
    }

    fn switch(&mut self, setting: usize) {
        self.settings[setting] ^= 1;
        self.problems.client.configure(settings_json(self.settings));
    }

    fn disk_has_changed(&mut self) {
        let root = self.problems.folder.root();
        for (_, doc) in self.docs.extract_if(.., |name, _| !root.join(name).parent().unwrap().exists()) {
            self.problems.client.close(&doc);
        }
        if self.has_watcher {
            self.problems.report_change("shop/lib/api.ml");
        }
    }

    /// What `check` prints for a copy of the workspace in which all buffers are saved.
    fn expected(&self, settings: &Value) -> List {
        let copy = Folder::with(&[]);
        let status = std::process::Command::new("cp")
            .arg("-R")
            .arg(self.problems.folder.root().join("."))
            .arg(copy.root())
            .status();
        assert!(status.unwrap().success());
        self.docs.iter().for_each(|(name, doc)| _ = copy.write(name, &doc.text));
        let mut command = typeblame();
        command.current_dir(copy.root()).args([
            "check",
            "--format",
            "json",
            "--cost",
            settings["cost"].as_str().unwrap(),
        ]);
        command.args(settings["flags"].as_array().unwrap().iter().map(|flag| flag.as_str().unwrap()));
        // An open file is checked even if the build ignores it, as one that is named is.
        command.args((settings["checkProject"] == true).then_some(".")).args(self.docs.keys());
        let output = String::from_utf8(command.output().unwrap().stdout).unwrap();
        let mut list = List::new();
        for report in output.lines().map(|line| line.parse::<Value>().unwrap()) {
            let name = report["path"].as_str().unwrap().trim_start_matches("./");
            let is_left_out = |error: &Value| {
                settings["companion"] == true && self.docs.contains_key(name) && error["kind"] != "type"
            };
            let errors = report["errors"].as_array().unwrap().iter().filter(|error| !is_left_out(error));
            let problem = |location: &Value| {
                let [line, column] = ["line", "column"].map(|it| location["start"][it].as_u64().unwrap());
                (line, column, location["message"].as_str().unwrap().to_owned())
            };
            let mut problems: Vec<_> =
                errors.flat_map(|error| error["sources"][0]["locations"].as_array().unwrap()).map(problem).collect();
            problems.sort();
            list.insert(name.to_owned(), problems);
        }
        list.retain(|_, problems| !problems.is_empty());
        list
    }

    fn verify(&mut self) -> Result<(), TestCaseError> {
        let settings = settings_json(self.settings);
        let (expected, open) = (self.expected(&settings), Vec::from_iter(self.docs.keys().copied()));
        // A baseline moves the blame, and tells the stale uses that a companion keeps. It never changes a verdict.
        let is_judged = |name: &&String| settings["companion"] == false || !open.contains(&name.as_str());
        let agrees = |list: &List| match settings["baseline"] == "off" {
            true => *list == expected,
            false => list.keys().filter(is_judged).eq(expected.keys().filter(is_judged)),
        };
        let outcome = self.problems.rest_at(agrees);
        prop_assert!(outcome.is_ok(), "with {settings} and {open:?} open, expected {expected:#?}\nfound {outcome:#?}");
        Ok(())
    }
}

fn live(has_watcher: bool, has_baseline: bool, days: &[Vec<Action>]) -> Result<(), TestCaseError> {
    let (folder, mut capabilities) = (Folder::with(&[]), modern());
    FILES.iter().for_each(|(name, texts)| write(&folder, name, texts[0]));
    git(folder.root(), "init");
    capabilities["workspace"]["didChangeWatchedFiles"] = json!({ "dynamicRegistration": has_watcher });
    let settings = SETTINGS.iter().map(|(name, _)| usize::from(has_baseline && *name == "baseline"));
    let settings = Vec::from_iter(settings).try_into().unwrap();
    let problems = Problems::start(&folder, capabilities, settings_json(settings));
    let mut world = World { problems, has_watcher, docs: BTreeMap::new(), settings, commits: 0 };
    world.commit();
    prop_assert_eq!(world.expected(&settings_json(settings)), List::new());
    days.iter().try_for_each(|actions| {
        actions.iter().for_each(|action| world.act(action));
        world.verify()
    })
}

fn config() -> ProptestConfig {
    // Each failing history takes the whole patience, so none is shrunk.
    let asked = ProptestConfig { failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() };
    match std::env::var_os("PROPTEST_CASES") {
        Some(_) => asked,
        None => ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(3), ..asked },
    }
}

fn days() -> impl Strategy<Value = Vec<Vec<Action>>> {
    prop::collection::vec(prop::collection::vec(action(), 1..8), 6)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn with_the_clients_watcher(has_baseline in prop::bool::weighted(0.3), days in days()) {
        live(true, has_baseline, &days)?;
    }

    #[test]
    fn without_it(has_baseline in prop::bool::weighted(0.3), days in days()) {
        live(false, has_baseline, &days)?;
    }
}
