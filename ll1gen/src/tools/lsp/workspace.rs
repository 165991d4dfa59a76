//! The open documents, which files import which, and the analysis of each grammar.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::{Value, json};

use super::index::{Index, Occurrence};
use super::protocol;
use crate::analysis::{Cfg, Sets};
use crate::diagnostic::Diagnostic;
use crate::grammar::{self, Grammar, LoadOptions, identity};
use crate::pipeline;
use crate::source::{self, FileId, Source, Sources, Span};
use crate::syntax::ll1::{self, ast::DeclarationKind};

/// The search for files that import an open one stops after this many entries of each folder's tree.
const MAX_ENTRIES_SEARCHED: usize = 20_000;

struct Document {
    uri: String,
    version: Value,
    source: Source,
}

/// Every path in here is an [`identity`].
pub struct Workspace {
    folders: Vec<PathBuf>,
    documents: BTreeMap<PathBuf, Document>,
    /// What each known grammar imports.
    imports: BTreeMap<PathBuf, Vec<PathBuf>>,
    /// By main file. Any change empties it.
    analyses: BTreeMap<PathBuf, Rc<Analysis>>,
}

/// A main file with all that it imports.
pub struct Analysis {
    pub sources: Sources,
    /// The identity and the URI of each source.
    pub files: Vec<(PathBuf, String)>,
    pub grammar: Option<Grammar>,
    pub diagnostics: Vec<Diagnostic>,
    pub index: Index,
    sets: OnceCell<Sets>,
}

/// The place that a request is about.
pub struct Cursor {
    pub analysis: Rc<Analysis>,
    pub file: FileId,
    pub offset: u32,
}

impl Workspace {
    pub fn new(initialize: &Value) -> Self {
        let listed = initialize["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let uris: BTreeSet<&str> = listed.chain([&initialize["rootUri"]]).filter_map(Value::as_str).collect();
        let folders = uris.into_iter().map(|uri| identity(&protocol::path(uri))).collect();
        Self { folders, documents: BTreeMap::new(), imports: BTreeMap::new(), analyses: BTreeMap::new() }
    }

    /// Returns whether anything may have changed.
    pub fn notify(&mut self, method: &str, parameters: &Value) -> bool {
        let described = &parameters["textDocument"];
        let uri = described["uri"].as_str().unwrap_or_default();
        let path = identity(&protocol::path(uri));
        match method {
            "textDocument/didOpen" => {
                let source = Source::new(path.clone(), described["text"].as_str().unwrap_or_default().to_owned());
                self.documents
                    .insert(path, Document { uri: uri.to_owned(), version: described["version"].clone(), source });
                self.find_imports();
            }
            "textDocument/didChange" => {
                let Some(document) = self.documents.get_mut(&path) else { return false };
                document.version = described["version"].clone();
                for change in parameters["contentChanges"].as_array().into_iter().flatten() {
                    document.source = changed(&document.source, change);
                }
                self.imports.insert(path.clone(), imports_of(&path, &document.source.text));
            }
            "textDocument/didClose" => {
                self.documents.remove(&path);
                self.find_imports();
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.find_imports(),
            _ => return false,
        }
        self.analyses.clear();
        true
    }

    /// Looks through the workspace's folders, and beside each open document.
    fn find_imports(&mut self) {
        let mut paths: BTreeSet<PathBuf> = self.documents.keys().cloned().collect();
        for folder in &self.folders {
            find_grammars(folder, true, &mut paths);
        }
        for folder in self.documents.keys().filter_map(|path| path.parent()).collect::<BTreeSet<_>>() {
            find_grammars(folder, false, &mut paths);
        }
        self.imports.clear();
        for path in paths {
            if let Some(text) = self.read(&path).ok().and_then(|bytes| source::decode(&bytes).ok()) {
                self.imports.insert(path.clone(), imports_of(&path, &text));
            }
        }
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.documents.get(&identity(path)) {
            Some(document) => Ok(as_counted(&document.source).text.into_bytes()),
            None => grammar::read_file(path),
        }
    }

    pub fn open_paths(&self) -> Vec<PathBuf> {
        self.documents.keys().cloned().collect()
    }

    pub fn version(&self, path: &Path) -> Option<&Value> {
        self.documents.get(path).map(|document| &document.version)
    }

    pub fn document(&self, parameters: &Value) -> Result<&Source, String> {
        let document = self.documents.get(&path_in(parameters)?);
        document.map(|document| &document.source).ok_or_else(|| "the document is not open".to_owned())
    }

    /// The grammars that a file is part of. An imported file makes sense only with the files that import it.
    pub fn analyses(&mut self, path: &Path) -> Vec<Rc<Analysis>> {
        let (mut seen, mut pending, mut mains) = (BTreeSet::from([path]), vec![path], BTreeSet::new());
        while let Some(imported) = pending.pop() {
            let importers = self.imports.iter().filter(|(_, imports)| imports.iter().any(|it| it == imported));
            let importers: Vec<&Path> = importers.map(|(importer, _)| importer.as_path()).collect();
            if importers.is_empty() {
                mains.insert(imported.to_owned());
            }
            pending.extend(importers.into_iter().filter(|importer| seen.insert(importer)));
        }
        let mut analyses: Vec<_> = mains.iter().filter_map(|main| self.analysis(main)).collect();
        analyses.retain(|analysis| analysis.file(path).is_some());
        if analyses.is_empty() {
            analyses.extend(self.analysis(path));
        }
        analyses
    }

    fn analysis(&mut self, main: &Path) -> Option<Rc<Analysis>> {
        if let Some(known) = self.analyses.get(main) {
            return Some(Rc::clone(known));
        }
        let mut loaded = grammar::load_with(main, &LoadOptions::default(), |path| self.read(path)).ok()?;
        if let Some(grammar) = &loaded.grammar {
            pipeline::compile(grammar, &mut loaded.diagnostics);
        }
        let name = |source: &Source| {
            let path = identity(&source.path);
            let uri = self.documents.get(&path).map_or_else(|| protocol::uri(&path), |document| document.uri.clone());
            (path, uri)
        };
        let analysis = Rc::new(Analysis {
            files: loaded.sources.files.iter().map(name).collect(),
            index: Index::new(&loaded.sources),
            sources: loaded.sources,
            grammar: loaded.grammar,
            diagnostics: loaded.diagnostics,
            sets: OnceCell::new(),
        });
        self.analyses.insert(main.to_owned(), Rc::clone(&analysis));
        Some(analysis)
    }

    /// The request's place in each grammar that its file is part of. There is at least one.
    pub fn cursors(&mut self, parameters: &Value) -> Result<Vec<Cursor>, String> {
        let path = path_in(parameters)?;
        let mut cursors = Vec::new();
        for analysis in self.analyses(&path) {
            let Some(file) = analysis.file(&path) else { continue };
            let offset = protocol::offset(analysis.sources.file(file), &parameters["position"]) as u32;
            cursors.push(Cursor { analysis, file, offset });
        }
        if cursors.is_empty() { Err(format!("cannot read {}", path.display())) } else { Ok(cursors) }
    }

    pub fn cursor(&mut self, parameters: &Value) -> Result<Cursor, String> {
        Ok(self.cursors(parameters)?.swap_remove(0))
    }
}

impl Analysis {
    pub fn file(&self, path: &Path) -> Option<FileId> {
        self.files.iter().position(|(known, _)| known == path).map(|index| FileId(index as u32))
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file.0 as usize].0
    }

    pub fn uri(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].1
    }

    pub fn range(&self, span: Span) -> Value {
        protocol::range(&self.sources, span)
    }

    pub fn location(&self, span: Span) -> Value {
        json!({ "uri": self.uri(span.file), "range": self.range(span) })
    }

    pub fn sets(&self, grammar: &Grammar) -> &Sets {
        self.sets.get_or_init(|| Sets::new(&Cfg::new(grammar)))
    }
}

impl Cursor {
    /// The name under the cursor, or else the one that ends there.
    pub fn occurrence(&self) -> Option<&Occurrence> {
        let mut in_file = self.analysis.index.in_file(self.file).iter();
        in_file.rfind(|it| it.span.start <= self.offset && self.offset <= it.span.end)
    }
}

/// A byte-order mark takes no column in a file on disk, but an editor that sends one counts it. A zero-width space is
/// as long in both encodings, and is white space in both notations.
pub fn as_counted(source: &Source) -> Source {
    match source.text.strip_prefix('\u{feff}') {
        Some(rest) => Source::new(source.path.clone(), format!("\u{200b}{rest}")),
        None => source.clone(),
    }
}

fn changed(source: &Source, change: &Value) -> Source {
    let mut text = source.text.clone();
    let replaced = if change["range"].is_object() {
        let counted = as_counted(source);
        let [start, end] = ["start", "end"].map(|key| protocol::offset(&counted, &change["range"][key]));
        start..end.max(start)
    } else {
        0..text.len()
    };
    text.replace_range(replaced, change["text"].as_str().unwrap_or_default());
    Source::new(source.path.clone(), text)
}

fn path_in(parameters: &Value) -> Result<PathBuf, String> {
    let uri = parameters["textDocument"]["uri"].as_str().ok_or("the request names no document")?;
    Ok(identity(&protocol::path(uri)))
}

pub fn imported_path(importer: &Path, name: &str) -> PathBuf {
    identity(&importer.parent().unwrap_or(Path::new("")).join(name))
}

fn imports_of(path: &Path, text: &str) -> Vec<PathBuf> {
    if !text.contains("import") {
        return Vec::new();
    }
    let declarations = ll1::parse(FileId::default(), text, &mut Vec::new()).declarations;
    let names = declarations
        .iter()
        .filter_map(|it| if let DeclarationKind::Import(name) = &it.kind { Some(name) } else { None });
    names.map(|name| imported_path(path, &name.text)).collect()
}

/// Skips hidden folders, those that builds fill, and links to folders.
fn find_grammars(root: &Path, is_deep: bool, found: &mut BTreeSet<PathBuf>) {
    let (mut folders, mut entries_left) = (std::collections::VecDeque::from([root.to_owned()]), MAX_ENTRIES_SEARCHED);
    while let Some(folder) = folders.pop_front() {
        for entry in folder.read_dir().into_iter().flatten().flatten().take(entries_left) {
            entries_left -= 1;
            let (path, name) = (entry.path(), entry.file_name());
            let is_skipped = name.as_encoded_bytes().starts_with(b".") || name == "target" || name == "node_modules";
            if is_deep && !is_skipped && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push_back(path);
            } else if path.extension().is_some_and(|extension| extension == "ll1") && path.is_file() {
                found.insert(identity(&path));
            }
        }
    }
}
