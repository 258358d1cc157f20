//! The order of the folders in `docs/architecture.md`, and that no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The path of a module or of an item, from the root of the crate.
type ItemPath = Vec<String>;

/// What the `use` declarations of one module name.
struct Declared {
    imported: Vec<ItemPath>,
    handed_on: Vec<ItemPath>,
}

/// The declarations of each module of the product.
struct Imports(BTreeMap<ItemPath, Declared>);

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The paths in the tree of one `use`, such as `a::{b, c::d}`.
fn paths_in(tree: &str) -> Vec<ItemPath> {
    let (mut paths, mut path, mut forks) = (Vec::new(), ItemPath::new(), Vec::new());
    let mut is_open = false;
    for piece in tree.split_inclusive(['{', '}', ',', ';']) {
        let (words, mark) = piece.split_at(piece.len() - 1);
        let words = words.split(" as ").next().unwrap().split("::").map(str::trim);
        for word in words.filter(|word| !word.is_empty()) {
            path.push(word.into());
            is_open = true;
        }
        if mark == "{" {
            forks.push(path.len());
        } else {
            paths.extend(is_open.then(|| path.clone()));
            forks.pop_if(|_| mark == "}");
            path.truncate(forks.last().copied().unwrap_or(0));
        }
        is_open = false;
    }
    paths
}

impl Imports {
    fn of_the_source() -> Imports {
        let mut imports = Imports(BTreeMap::new());
        imports.read_folder(&root().join("src"), &[]);
        imports
    }

    fn read_folder(&mut self, folder: &Path, module: &[String]) {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let child = [module, &[name.to_owned()]].concat();
            match name {
                _ if name.contains("test")
                    || ["fuzz", "main"].contains(&name) && path.is_file() => {}
                _ if path.is_dir() => self.read_folder(&path, &child),
                _ if path.extension().is_none_or(|ending| ending != "rs") => {}
                "mod" | "lib" => self.read_file(&path, module.to_vec()),
                _ => self.read_file(&path, child),
            }
        }
    }

    fn read_file(&mut self, file: &Path, module: ItemPath) {
        let text = std::fs::read_to_string(file).unwrap();
        let product = text.split("\nmod tests {").next().unwrap();
        let trees = |is_public: bool| {
            product.split_inclusive(';').filter_map(move |statement| {
                let (before, tree) = statement.rsplit_once("use ")?;
                let start = before.rsplit('\n').next()?.trim();
                (if is_public { start.starts_with("pub") } else { start.is_empty() })
                    .then_some(tree)
            })
        };
        let from_the_root = |path: ItemPath| {
            let steps_up = path.iter().take_while(|word| *word == "super").count();
            let (base, skipped) = match path[0].as_str() {
                "crate" => (0, 1),
                "self" => (module.len(), 1),
                _ => (module.len() - steps_up, steps_up),
            };
            let rest = path[skipped..].iter().filter(|word| *word != "self");
            module[..base].iter().chain(rest).cloned().collect()
        };
        let [imported, handed_on] = [false, true]
            .map(|is_public| trees(is_public).flat_map(paths_in).map(from_the_root).collect());
        self.0.insert(module, Declared { imported, handed_on });
    }

    /// The module that defines the item at `path`, through any that only hand it on.
    fn home_of(&self, path: &[String]) -> ItemPath {
        let length =
            (0..=path.len()).rfind(|&length| self.0.contains_key(&path[..length])).unwrap();
        let (module, item) = (&path[..length], path.get(length));
        let is_handed_on = |other: &&ItemPath| {
            other.last() == item
                && other.len() > length + 1
                && self.0.contains_key(&other[..=length])
        };
        match self.0[module].handed_on.iter().find(is_handed_on) {
            Some(other) => self.home_of(other),
            None => module.to_vec(),
        }
    }

    /// For each module, the others that it uses.
    fn uses(&self) -> BTreeMap<&ItemPath, BTreeSet<ItemPath>> {
        let of = |(module, declared): (&ItemPath, &Declared)| {
            declared
                .imported
                .iter()
                .map(|path| self.home_of(path))
                .filter(|home| home != module)
                .collect()
        };
        self.0.keys().zip(self.0.iter().map(of)).collect()
    }
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.split("\n\n").find(|paragraph| paragraph.starts_with("| Folder")).unwrap();
    let folders = Vec::from_iter(table.lines().filter_map(|row| row.split('`').nth(1)));
    // The loose files are helpers, which come before all folders.
    let rank = |module: &[String]| folders.iter().position(|&folder| folder == module[0]);
    let (imports, mut faults) = (Imports::of_the_source(), Vec::new());
    for (module, used) in imports.uses().into_iter().filter(|(module, _)| !module.is_empty()) {
        assert!(rank(module).is_some() || module.len() == 1, "{module:?} is not in the table");
        let later = used.iter().filter(|used| used.is_empty() || rank(used) > rank(module));
        faults.extend(later.map(|used| format!("{} uses {}", module.join("/"), used.join("/"))));
    }
    assert!(imports.0.len() > 100 && faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let imports = Imports::of_the_source();
    let mut left = imports.uses();
    // What is on no circle can be taken away, from the bottom and from the top.
    loop {
        let (before, used) = (left.clone(), BTreeSet::from_iter(left.values().flatten().cloned()));
        left.retain(|module, own| {
            used.contains(*module) && own.iter().any(|other| before.contains_key(other))
        });
        if left.len() == before.len() {
            break;
        }
    }
    let edge = |(module, own): (&&ItemPath, &BTreeSet<ItemPath>)| {
        let on_circles =
            own.iter().filter(|other| left.contains_key(other)).map(|other| other.join("/"));
        format!("{} uses {:?}", module.join("/"), Vec::from_iter(on_circles))
    };
    assert!(left.is_empty(), "{:#?}", Vec::from_iter(left.iter().map(edge)));
}
