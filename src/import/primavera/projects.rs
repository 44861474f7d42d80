//! Picks one of the projects in an XER file, and reads its work breakdown.

use rustc_hash::FxHashMap;

use super::tables::{Row, Tables};
use crate::diagnostic::{counted, quote};
use crate::import::Fault;
use crate::import::dated::section;

pub(super) struct Project<'a> {
    pub row: Row<'a>,
    pub id: &'a str,
    pub name: Option<String>,
}

/// The project with the short name, name or id that is `wanted`, or else the only one.
pub(super) fn choose<'a>(tables: &'a Tables, wanted: Option<&str>) -> Result<Project<'a>, Fault> {
    let tops = tables
        .rows("PROJWBS")
        .filter(|it| it.text("proj_node_flag") == "Y");
    let tops: FxHashMap<_, _> = tops.map(|it| (it.text("proj_id"), it)).collect();
    let project = |row: Row<'a>| {
        let id = row.required("proj_id")?.text;
        let name = tops.get(id).and_then(|it| it.words("wbs_name"));
        Ok(Project { row, id, name })
    };
    let mut all = tables
        .rows("PROJECT")
        .map(project)
        .collect::<Result<Vec<_>, Fault>>()?;
    if all.is_empty() {
        let fault = Fault::new("the file has no project");
        return Err(fault.hint("in P6, export a project as XER, and not only resources or roles"));
    }
    let mut message = format!("the file has {}", counted(all.len(), "project"));
    if let Some(wanted) = wanted.map(str::trim) {
        let lower = wanted.to_lowercase();
        let tests: [&dyn Fn(&Project) -> bool; 4] = [
            &|it| it.short_name() == wanted,
            &|it| it.id == wanted,
            &|it| it.short_name().to_lowercase() == lower,
            &|it| {
                it.name
                    .as_ref()
                    .is_some_and(|it| it.to_lowercase() == lower)
            },
        ];
        let test = tests.into_iter().find(|test| all.iter().any(test));
        let Some(test) = test else {
            return Err(listing(
                format!("the file has no project {}", quote(wanted)),
                &all,
                tables,
            ));
        };
        all.retain(test);
        message = format!(
            "{} are called {}",
            counted(all.len(), "project"),
            quote(wanted)
        );
    }
    match all.len() {
        1 => Ok(all.remove(0)),
        _ => Err(listing(message, &all, tables)),
    }
}

fn listing(message: String, projects: &[Project], tables: &Tables) -> Fault {
    let mut sizes = FxHashMap::<_, usize>::default();
    for task in tables.rows("TASK") {
        *sizes.entry(task.text("proj_id")).or_default() += 1;
    }
    let mut hint = "pick one with `--project`, by its short name, name or id:".to_owned();
    for it in projects {
        let name = it
            .name
            .as_ref()
            .map_or_else(String::new, |it| format!(" {},", quote(it)));
        let size = counted(sizes.get(it.id).copied().unwrap_or(0), "task");
        let aside = if it.is_exported() {
            ""
        } else {
            ", only referred to by another"
        };
        hint += &format!(
            "\n{}:{name} id {}, {size}{aside}",
            quote(&it.short_name()),
            it.id
        );
    }
    Fault {
        is_about_call: true,
        ..Fault::new(message).hint(hint)
    }
}

impl<'a> Project<'a> {
    pub fn short_name(&self) -> String {
        self.row
            .words("proj_short_name")
            .unwrap_or_else(|| self.id.to_owned())
    }

    /// A project that is not may have only the activities that others link to.
    pub fn is_exported(&self) -> bool {
        self.row.text("export_flag") != "N"
    }

    /// For each part of the work breakdown, its turn in the outline and its path.
    pub fn breakdown(&self, tables: &'a Tables) -> FxHashMap<&'a str, (usize, Option<String>)> {
        let parts = tables
            .rows("PROJWBS")
            .filter(|it| it.text("proj_id") == self.id);
        let mut parts: Vec<_> = parts.collect();
        parts.sort_by_cached_key(|it| it.text("seq_num").parse::<i64>().ok());
        let (mut open, mut children) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for part in parts.into_iter().rev() {
            match part.text("proj_node_flag") {
                "Y" => open.push((part, None)),
                _ => children
                    .entry(part.text("parent_wbs_id"))
                    .or_default()
                    .push(part),
            }
        }
        let mut paths = FxHashMap::default();
        while let Some((part, path)) = open.pop() {
            for child in children.remove(part.text("wbs_id")).unwrap_or_default() {
                let name = child.words("wbs_name").unwrap_or_default();
                open.push((child, Some(section(Option::as_deref(&path), &name))));
            }
            paths.insert(part.text("wbs_id"), (paths.len(), path));
        }
        paths
    }
}
