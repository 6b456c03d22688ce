//! Which of a program's addresses lie in the user's workspace, and where.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::File;
use std::path::{Path, PathBuf};

use addr2line::gimli::{Dwarf, EndianSlice, LittleEndian};
use anyhow::Result;
use aram_hooks::{BACKTRACE_SITE, FIXED_SITES};
use memmap2::Mmap;
use object::{Object, ObjectSection, ObjectSymbol, SectionKind};
use serde_json::Value;

/// A static that can be written is large memory from this size on, since a program may keep its data or its
/// allocator's in one. Smaller ones are counters and locks.
const LEAST_LARGE_STATIC_BYTES: u64 = 4096;

const STD_BACKTRACE_FOLDER: &str = "/library/std/src/../../backtrace/src/symbolize/";

/// The user's own source files.
pub struct Workspace {
    root: PathBuf,
    /// The manifest nearest to the root file of each target. It is `None` for one that lies outside any package.
    manifests: HashSet<Option<PathBuf>>,
    target_folder: Option<PathBuf>,
}

impl Workspace {
    /// From what `cargo metadata` says.
    pub fn of(metadata: &Value, target_folder: &Path) -> Self {
        fn items(list: &Value) -> impl Iterator<Item = &Value> {
            list.as_array().into_iter().flatten()
        }
        let targets = items(&metadata["packages"]).flat_map(|package| items(&package["targets"]));
        Self {
            root: metadata["workspace_root"].as_str().unwrap_or_default().into(),
            manifests: targets
                .filter_map(|target| Some(manifest_of(target["src_path"].as_str()?.as_ref())))
                .collect(),
            target_folder: Some(target_folder.to_owned()),
        }
    }

    pub fn of_package(root: PathBuf) -> Self {
        Self { manifests: [Some(root.join("Cargo.toml"))].into(), root, target_folder: None }
    }

    /// The name of `file` in a profile, unless it is generated or another crate's, as a vendored one is.
    fn name_of(&self, file: &str) -> Option<String> {
        let path = self.root.join(file);
        let is_generated = self.target_folder.as_ref().is_some_and(|folder| path.starts_with(folder));
        let is_own = !is_generated && path.is_file() && self.manifests.contains(&manifest_of(&path));
        is_own.then(|| path.strip_prefix(&self.root).unwrap_or(&path).to_string_lossy().replace('\n', " "))
    }
}

fn manifest_of(file: &Path) -> Option<PathBuf> {
    file.ancestors().map(|folder| folder.join("Cargo.toml")).find(|manifest| manifest.is_file())
}

/// The debug information of one program.
pub struct Symbols {
    context: addr2line::Context<EndianSlice<'static, LittleEndian>>,
    /// The size and the name of each large static, by its address.
    pub statics: BTreeMap<u64, (u64, String)>,
    /// What `Workspace::name_of` has said.
    names: HashMap<String, Option<String>>,
}

impl Symbols {
    /// The file stays mapped for good.
    pub fn open(program: &Path) -> Result<Self> {
        #[expect(unsafe_code, reason = "a mapped file")]
        // SAFETY: Linux lets no one write a program that runs, and a linker replaces a file and does not change it.
        let bytes: &'static [u8] = Box::leak(Box::new(unsafe { Mmap::map(&File::open(program)?) }?));
        let file = object::read::elf::ElfFile64::<object::LittleEndian>::parse(bytes)?;
        let dwarf = Dwarf::load(|id| {
            let bytes = file.section_by_name(id.name()).map_or(Ok(&[][..]), |section| section.data());
            bytes.map(|bytes| EndianSlice::new(bytes, LittleEndian))
        })?;
        let statics =
            file.symbols().filter(|symbol| symbol.size() >= LEAST_LARGE_STATIC_BYTES).filter_map(|symbol| {
                let section = file.section_by_index(symbol.section_index()?).ok()?;
                let is_writable =
                    matches!(section.kind(), SectionKind::Data | SectionKind::UninitializedData)
                        && section.name() != Ok(".data.rel.ro");
                let name = addr2line::demangle_auto(symbol.name().ok()?.into(), None);
                is_writable.then(|| (symbol.address(), (symbol.size(), format!("static {name}"))))
            });
        Ok(Self {
            statics: statics.collect(),
            context: addr2line::Context::from_dwarf(dwarf)?,
            names: HashMap::new(),
        })
    }

    /// The description of the site at `address`, as [`aram_hooks::describe`] gives it. `None` if the workspace has none
    /// of the functions that were inlined there.
    pub fn describe(&mut self, address: u64, workspace: &Workspace) -> Result<Option<String>> {
        if let Some((_, name)) = self.statics.get(&address) {
            return Ok(Some(name.clone()));
        }
        let (mut frames, mut description) = (self.context.find_frames(address).skip_all_loads()?, None);
        while let Some(frame) = frames.next()? {
            let Some(addr2line::Location { file: Some(file), line: Some(line), .. }) = frame.location else {
                continue;
            };
            if file.contains(STD_BACKTRACE_FOLDER) {
                return Ok(Some(FIXED_SITES[BACKTRACE_SITE as usize].into()));
            }
            let Some(file) = self.names.entry(file.to_owned()).or_insert_with(|| workspace.name_of(file))
            else {
                continue;
            };
            let function =
                frame.function.as_ref().and_then(|function| function.demangle().ok()).unwrap_or_default();
            let text: &mut String = description.get_or_insert_with(|| format!("{file}:{line}"));
            text.extend(["\n", &function.replace("::{{closure}}", "")]);
        }
        Ok(description)
    }
}
