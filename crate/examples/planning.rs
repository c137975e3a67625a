//! Times decomposing and planning each `.rq` file under a folder, over 13 sources with made-up
//! probe results. Prints a line of JSON for each.

use ldfed::model::{Query, QueryOptions, Subexpression, Switches};
use ldfed::plan::{Input, Planner};
use ldfed::select::{Selected, Selection};
use ldfed::source::{Capabilities, Language, Probe};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

const SOURCES: usize = 13;
const INTERFACES: [(Language, usize, usize); 3] = [
    (Language::Sparql, 50, 10_000),
    (Language::TriplePattern, 1, 100),
    (Language::TriplePatternWithValues, 30, 100),
];

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).ok_or("Usage: planning FOLDER")?);
    for file in query_files(&folder)? {
        let query = Query::parse(&std::fs::read_to_string(&file)?, &QueryOptions::default(), &[])
            .map_err(|error| format!("{}: {error}", file.display()))?;
        let selection = made_up_selection(&query);
        let started = Instant::now();
        let planner = Planner::new(&selection, &query.variables, Switches::default(), true);
        std::hint::black_box(planner.plan(&query.algebra, Input::start(Default::default()))?);
        let milliseconds = started.elapsed().as_secs_f64() * 1000.0;
        let (name, patterns) =
            (file.strip_prefix(&folder)?.with_extension(""), query.algebra.patterns().len());
        println!(r#"{{"query":{name:?},"patterns":{patterns},"milliseconds":{milliseconds}}}"#);
    }
    Ok(())
}

fn query_files(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(query_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "rq") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// By its hash, a pattern matches either at one of the first endpoints or at about half the sources.
fn made_up_selection(query: &Query) -> Selection {
    let mut selection = Selection::default();
    for id in 0..SOURCES {
        let (language, block_size, page_size) = INTERFACES[id % INTERFACES.len()];
        let capabilities = Capabilities {
            name: "",
            language,
            block_size,
            max_block_size: block_size,
            page_size,
            rows_per_request: page_size,
        };
        selection.sources.push(Some(Selected { capabilities, id }));
    }
    for pattern in query.algebra.patterns().into_iter().map(Subexpression::of) {
        let dice = |place: usize| (pattern.id >> (8 * place)) as u8 as usize;
        let matches = |source| {
            if dice(14) < 100 {
                source == dice(15) % 2 * 3
            } else {
                dice(source) < 128 || source == 0
            }
        };
        let probe = |source| Probe { count: 1 + dice(source).pow(2) as u64, ..Probe::default() };
        selection.record(
            &pattern,
            (0..SOURCES).map(|source| matches(source).then(|| Rc::new(probe(source)))),
        );
    }
    selection
}
