use std::io::{Cursor, Write};

use clap::Parser;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{spread, survives_damage, survives_damage_within};
use crate::import::{Options, TableSettings, import};

const SCHEMAS: &str = "http://schemas.openxmlformats.org";
/// Has shared strings, a formula, and a float that is not quite 0.3.
const PLAN: &str = r#"<worksheet><dimension ref="A1:C3"/><sheetData>
<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c><c r="C1" t="s"><v>2</v></c></row>
<row r="2"><c r="A2"><v>1</v></c><c r="B2"><v>0.30000000000000004</v></c></row>
<row r="3"><c r="A3"><v>2</v></c><c r="B3"><f>13/3</f><v>4.333333333333333</v></c><c r="C3"><v>1</v></c></row>
</sheetData></worksheet>"#;

/// A workbook of these sheets. Style 1 is a date, 2 an indent and 3 weeks. It overstates its shared
/// strings.
pub(super) fn pack(sheets: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, bytes: &[u8]| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    };
    let kinds = format!("{SCHEMAS}/officeDocument/2006/relationships");
    let relation = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let (mut names, mut relations) = (String::new(), String::new());
    for (id, (name, xml)) in sheets.iter().enumerate() {
        names += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        relations += &relation(id, "worksheet", &format!("worksheets/{id}.xml"));
        add(&format!("xl/worksheets/{id}.xml"), xml);
    }
    let root = relation(0, "officeDocument", "xl/workbook.xml");
    let strings = "<si><t>ID</t></si><si><t>Duration</t></si><si><t>Predecessors</t></si>";
    let parts = [
        ("[Content_Types].xml", "<Types/>".to_owned()),
        (
            "_rels/.rels",
            format!("<Relationships>{root}</Relationships>"),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            format!("<Relationships>{relations}</Relationships>"),
        ),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{kinds}"><sheets>{names}</sheets></workbook>"#),
        ),
        (
            "xl/sharedStrings.xml",
            format!(r#"<sst uniqueCount="4000000000000">{strings}</sst>"#),
        ),
        (
            "xl/styles.xml",
            r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0 &quot;wks&quot;"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="0" applyAlignment="1"><alignment indent="1"/></xf><xf numFmtId="164" applyNumberFormat="1"/></cellXfs></styleSheet>"#
                .to_owned(),
        ),
    ];
    parts.iter().for_each(|it| add(it.0, it.1.as_bytes()));
    zip.finish().unwrap().into_inner()
}

/// A sheet whose cells are all text.
pub(super) fn sheet(rows: &[Vec<String>]) -> String {
    let cell = |text: &String| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let row =
        |cells: &Vec<String>| format!("<row>{}</row>", cells.iter().map(cell).collect::<String>());
    format!(
        "<worksheet><sheetData>{}</sheetData></worksheet>",
        rows.iter().map(row).collect::<String>()
    )
}

/// The model and its notes, or the first fault.
fn outcome(bytes: &[u8], flags: &[&str]) -> String {
    #[derive(Parser)]
    #[command(no_binary_name = true)]
    struct Call {
        #[command(flatten)]
        table: TableSettings,
    }
    let options = Options {
        table: Call::parse_from(flags).table,
        ..Options::default()
    };
    match import(bytes, "plan.xlsx", &options) {
        Ok(imported) => imported.text + &imported.remarks.notes().join("\n"),
        Err(faults) => {
            let fault = &faults.listed[0];
            let place = fault.place.map(|it| it.to_string()).unwrap_or_default();
            format!("{place}: {}", fault.message)
        }
    }
}

#[track_caller]
fn gives(bytes: &[u8], flags: &[&str], expected: &str) {
    let outcome = outcome(bytes, flags);
    assert!(outcome.contains(expected), "{outcome}");
}

fn changed(old: &str, new: &str) -> Vec<u8> {
    assert!(PLAN.contains(old));
    pack(&[("Plan", PLAN.replacen(old, new, 1).as_bytes())])
}

#[test]
fn a_unit_in_a_format_counts() {
    let plan = PLAN
        .replace(r#""B2""#, r#""B2" s="3""#)
        .replace(r#""B3""#, r#""B3" s="3""#);
    gives(&pack(&[("Plan", plan.as_bytes())]), &[], "unit weeks\n");
}

#[test]
fn a_merged_cell_links_every_row_that_it_spans() {
    let more = r#"<row r="4"><c r="A4"><v>3</v></c><c r="B4"><v>2</v></c></row></sheetData>
<mergeCells><mergeCell ref="C3:C4"/></mergeCells>"#;
    gives(&changed("</sheetData>", more), &[], "activity 3 after 1: 2");
}

#[test]
fn floats_are_what_was_typed_or_worked_out() {
    gives(
        &pack(&[("Plan", PLAN.as_bytes())]),
        &[],
        "activity 1: 0.3\nactivity 2 after 1: 13/3\n",
    );
    gives(
        &changed("4.333333333333333", "1.234"),
        &["--decimal=comma"],
        "after 1: 1.234\n",
    );
    gives(
        &changed("4.333333333333333", "1.4142135623730951"),
        &[],
        "rounded to 4 decimals",
    );
}

#[test]
fn cells_without_a_usable_value_are_located() {
    gives(
        &changed(r#""B2">"#, r#""B2" s="1">"#),
        &[],
        "cell B2: this cell holds a date",
    );
    gives(
        &changed(r#""C3">"#, r#""C3" s="1">"#),
        &[],
        "cell C3: this cell holds a date",
    );
    gives(
        &changed(r#""C3"><v>1"#, r#""C3" t="e"><v>#N/A"#),
        &[],
        "cell C3: this cell holds a formula's error, `#N/A`",
    );
    gives(
        &changed(r#""C3"><v>1</v>"#, r#""C3"><f>A2</f>"#),
        &[],
        "cell C3: this cell holds a formula with no saved value",
    );
}

#[test]
fn the_sheet_with_the_table_is_found_or_asked_for() {
    let notes = sheet(&[vec!["Read me first".to_owned()]]);
    let (notes, plan) = (("Notes", notes.as_bytes()), ("Plan", PLAN.as_bytes()));
    gives(&pack(&[notes, plan]), &[], "the sheet `Plan` was read");
    let other = PLAN.replace("0.30000000000000004", "7");
    let both = pack(&[notes, plan, ("Plan B", other.as_bytes())]);
    gives(
        &both,
        &[],
        "several sheets hold a task table: `Plan`, `Plan B`",
    );
    gives(&both, &["--sheet=plan b"], "activity 1: 7\n");
    gives(&both, &["--sheet=2"], "activity 1: 0.3\n");
    gives(&both, &["--sheet=Costs"], "there is no sheet `Costs`");
    let negative = PLAN.replace("0.30000000000000004", "-1");
    gives(
        &pack(&[notes, ("Plan", negative.as_bytes())]),
        &[],
        "cell B2: the duration `-1` is negative (sheet `Plan`)",
    );
}

#[test]
fn an_indent_by_format_puts_a_task_in_a_summary() {
    let rows = ["Task,Days", "Works,9", ">Dig,2", ">Pour,3"];
    let rows = rows.map(|it| it.split(',').map(str::to_owned).collect());
    let xml = sheet(&rows).replace(r#""><is><t>>"#, r#"" s="2"><is><t>"#);
    gives(
        &pack(&[("Plan", xml.as_bytes())]),
        &[],
        "\n# Works\nactivity dig",
    );
}

#[test]
fn a_huge_sheet_with_few_cells_is_cheap() {
    let far = r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>"#;
    let xml = PLAN
        .replace("A1:C3", "A1:XFD1048576")
        .replace("</sheetData>", far);
    gives(
        &pack(&[("Plan", xml.as_bytes())]),
        &[],
        "activity 2 after 1",
    );
}

#[test]
fn a_zip_bomb_is_refused_whatever_size_it_declares() {
    let size = (64u32 << 20) + 1;
    let mut bomb = pack(&[("Plan", &vec![b' '; size as usize])]);
    gives(&bomb, &[], "unpacks to more than 64 MiB");
    let declared: Vec<_> = (0..bomb.len())
        .filter(|&it| bomb[it..].starts_with(&size.to_le_bytes()))
        .collect();
    assert_eq!(declared.len(), 2);
    for at in declared {
        bomb[at..at + 4].copy_from_slice(&100u32.to_le_bytes());
    }
    let outcome = outcome(&bomb, &[]);
    assert!(
        outcome.contains("64 MiB") || outcome.contains("is damaged"),
        "{outcome}"
    );
}

#[test]
fn workbooks_survive_damage() {
    let within = |xml: &[u8]| pack(&[("Plan", xml)]);
    let words = [
        "<",
        ">",
        "XFD1048576",
        "4294967296",
        "NaN",
        "inf",
        "e",
        "b",
        "&amp;",
        "&x;",
    ];
    survives_damage_within(PLAN.as_bytes(), within, "plan.xlsx", &spread(), &words);
    survives_damage(&within(PLAN.as_bytes()), "plan.xlsx", &spread(), &["PK"]);
}
