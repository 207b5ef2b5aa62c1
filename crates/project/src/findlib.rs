//! Finds installed packages by name, through `META` and `dune-package`.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::Project;
use crate::disk::Disk;
use crate::meta::{self, Meta};
use crate::sexp::{self, Sexp};
use crate::source::real_path;
use crate::toolchain::{Toolchain, ToolchainId};

#[derive(Clone, Debug)]
pub(crate) struct Package {
    /// With its parents, as in `lwt.unix`.
    pub name: String,
    /// `None` for one that stands for the built-in standard library.
    pub dir: Option<PathBuf>,
    pub requires: Vec<String>,
    /// What the code that this ppx generates needs.
    pub ppx_runtime: Vec<String>,
    pub is_deriver: bool,
}

/// Each top-level package that was asked for, with its subpackages.
#[derive(Default)]
pub(crate) struct Packages(FxHashMap<(ToolchainId, String), Rc<[Package]>>);

impl Project {
    pub(crate) fn package(&mut self, toolchain: &Toolchain, name: &str) -> Option<Package> {
        let family = self.package_family(toolchain, name.split('.').next()?);
        family.iter().find(|package| package.name == name).cloned().or_else(|| distributed(toolchain, name))
    }

    pub(crate) fn package_family(&mut self, toolchain: &Toolchain, top: &str) -> Rc<[Package]> {
        let disk = &self.disk;
        let read = || toolchain.roots.iter().find_map(|root| read_family(disk, toolchain, root, top));
        let settled = |package: Package| Package { dir: package.dir.map(|dir| compiled_in(disk, dir)), ..package };
        self.packages
            .0
            .entry((toolchain.id, top.to_owned()))
            .or_insert_with(|| read().into_iter().flatten().map(settled).collect())
            .clone()
    }

    /// Those of its requirements that a package passes on to its users. Unless dune built it, that is all of them.
    pub(crate) fn re_exports(&self, toolchain: &Toolchain, package: &Package) -> Vec<String> {
        let described = || {
            let top = package.name.split('.').next()?;
            let text = toolchain.roots.iter().find_map(|root| self.disk.text(&root.join(top).join("dune-package")))?;
            let forms = sexp::parse(&text).ok()?;
            let is_own = |fields: &&[Sexp]| sexp::atom_field(fields, "name") == Some(&package.name);
            let fields =
                forms.iter().filter_map(|form| Some(form.form().filter(|it| it.0 == "library")?.1)).find(is_own)?;
            let requires = sexp::field(fields, "requires").unwrap_or_default();
            let passed_on = requires.iter().filter_map(|entry| entry.form()?.1.first()?.atom());
            Some(passed_on.chain(sexp::atom_field(fields, "implements")).map(str::to_owned).collect())
        };
        described().unwrap_or_else(|| package.requires.clone())
    }

    /// The family of packages that `dir` was installed with, if any.
    pub(crate) fn family_at(&mut self, toolchain: &Toolchain, dir: &Path) -> Option<Rc<[Package]>> {
        toolchain.roots.iter().find_map(|root| {
            let top = dir.strip_prefix(root).ok()?.iter().next()?.to_str()?;
            Some(self.package_family(toolchain, top)).filter(|family| !family.is_empty())
        })
    }
}

fn read_family(disk: &Disk, toolchain: &Toolchain, root: &Path, top: &str) -> Option<Vec<Package>> {
    let dir = root.join(top);
    // Dune installs an empty `META` for a package none of whose libraries is enabled.
    let is_telling = |text: &String| !text.trim().is_empty() || !disk.exists(&dir.join("dune-package"));
    let in_folder = disk.text(&dir.join("META")).filter(is_telling).map(|text| (text, dir.as_path()));
    let Some((text, base)) = in_folder.or_else(|| Some((disk.text(&root.join(format!("META.{top}")))?, root))) else {
        let forms = sexp::parse(&disk.text(&dir.join("dune-package"))?).ok()?;
        return Some(forms.iter().filter_map(|form| from_dune_package(form, &dir)).collect());
    };
    let mut family = Vec::new();
    from_meta(&Meta::parse(&text), top.to_owned(), base, toolchain, &mut family);
    Some(family)
}

/// A library that is only for Melange has its compiled interfaces in a subfolder.
fn compiled_in(disk: &Disk, dir: PathBuf) -> PathBuf {
    let is_compiled = |dir: &Path| disk.modules(dir).iter().any(|name| name.ends_with(".cmi"));
    Some(dir.join("melange"))
        .filter(|below| disk.exists(below) && is_compiled(below) && !is_compiled(&dir))
        .unwrap_or(dir)
}

fn from_meta(meta: &Meta, name: String, base: &Path, toolchain: &Toolchain, family: &mut Vec<Package>) {
    let directory = meta.get("directory").unwrap_or_default();
    let dir = match directory.strip_prefix(['^', '+']) {
        Some(rest) => toolchain.stdlib_dir().map(|stdlib| stdlib.join(rest)),
        None => Some(base.join(&directory)),
    };
    let dir = dir.as_deref().map(real_path);
    for (child, package) in &meta.packages {
        from_meta(package, format!("{name}.{child}"), dir.as_deref().unwrap_or(base), toolchain, family);
    }
    let list = |variable| meta::names(&meta.get(variable).unwrap_or_default()).map(str::to_owned).collect();
    let is_deriver = meta.get("library_kind").as_deref() == Some("ppx_deriver");
    family.push(Package { name, dir, requires: list("requires"), ppx_runtime: list("ppx_runtime_deps"), is_deriver });
}

fn from_dune_package(form: &Sexp, dir: &Path) -> Option<Package> {
    let ("library", fields) = form.form()? else { return None };
    let name = sexp::atom_field(fields, "name")?;
    let requires = sexp::all_atoms(sexp::field(fields, "requires").unwrap_or_default());
    Some(Package {
        name: name.to_owned(),
        dir: Some(real_path(&name.split('.').skip(1).fold(dir.to_path_buf(), |dir, part| dir.join(part)))),
        requires: requires.into_iter().filter(|name| *name != "re_export").map(str::to_owned).collect(),
        ppx_runtime: sexp::atoms_field(fields, "ppx_runtime_deps"),
        is_deriver: sexp::atom_field(fields, "kind") == Some("ppx_deriver"),
    })
}

/// The libraries that come with the compiler, which have no `META` where findlib is absent.
fn distributed(toolchain: &Toolchain, name: &str) -> Option<Package> {
    let top = name.split('.').next()?;
    let dir = match (top, toolchain.stdlib_dir()) {
        ("stdlib" | "bytes" | "seq" | "bigarray" | "unix" | "str", None) => None,
        ("result" | "either" | "uchar", _) => None,
        ("stdlib" | "bytes" | "seq" | "bigarray" | "unix" | "str" | "dynlink", Some(stdlib)) => {
            Some(Some(stdlib.join(top)).filter(|dir| dir.is_dir()).unwrap_or_else(|| stdlib.to_path_buf()))
        }
        ("threads" | "compiler-libs" | "runtime_events", Some(stdlib)) => {
            Some(Some(stdlib.join(top)).filter(|dir| dir.is_dir())?)
        }
        _ => return None,
    };
    let requires = if top == "threads" { vec!["unix".to_owned()] } else { Vec::new() };
    Some(Package { name: name.to_owned(), dir, requires, ppx_runtime: Vec::new(), is_deriver: false })
}
