//! Workbooks. openpyxl wrote unworked.xlsx, and LibreOffice saved that as each screening file.
//! The hidden and marked files were made in the same way, and Gnumeric saved marked.gnumeric.xls.

use std::io::Write;

use rust_xlsxwriter::{Format, FormatScript, Workbook};
use serde_json::{Value, json};

use crate::support::*;

const KINDS: [&str; 3] = ["screening.xlsx", "screening.xls", "screening.ods"];

fn lab(study: &str) -> Lab {
    let lab = Lab::new(study);
    for name in KINDS.into_iter().chain(["unworked.xlsx"]) {
        lab.write(
            name,
            std::fs::read(repository().join("host/tests/fixtures").join(name)).unwrap(),
        );
    }
    lab
}

fn in_percent() -> String {
    BY_HAND.replace("\"yield\"", "\"yield\"\nunit = \"%\"")
}

fn values(probes: &[Value]) -> Value {
    probes.iter().map(|probe| probe["values"].clone()).collect()
}

#[test]
fn each_kind_gives_stored_values_and_percentages_as_they_are_shown() {
    let (percent, fractions) = (lab(&in_percent()), lab(BY_HAND));
    for name in KINDS {
        let ran = percent.run(&format!("import s.toml {name} --out {name}.run --json"));
        assert!(
            ran.err.contains("sheet `結果`: row 6, column 5 (`yield`): #DIV/0! counts as"),
            "{}",
            ran.err
        );
        let imported = ran.json();
        let expected = json!([[7.0, 3.05], [40.0, 1.234], [null, 1.234], [40.0, 0.4]]);
        assert_eq!(
            (values(&probes(&imported)), &imported["unmeasured"]),
            (expected, &json!(1)),
            "{name}"
        );

        // A stored number has no decimal mark.
        let ran =
            fractions.run(&format!("import s.toml {name} --out {name}.run --decimal comma --json"));
        assert!(ran.err.contains("40% is read as 0.4"), "{}", ran.err);
        assert_eq!(values(&probes(&ran.json())[..2]), json!([[0.07, 3.05], [0.4, 1.234]]));
    }
}

#[test]
fn rows_that_cannot_be_seen_are_named() {
    let lab = lab(BY_HAND);
    for kind in ["xlsx", "xls", "ods"] {
        let name = format!("hidden.{kind}");
        std::fs::copy(repository().join("host/tests/fixtures").join(&name), lab.path(&name))
            .unwrap();
        let ran = lab.run(&format!("import s.toml {name} --out {kind} --json"));
        let named = "sheet `rows`: row 3 is hidden or filtered out, and counts all the same, like 2 more rows";
        assert!(ran.err.contains(named), "{kind}: {}", ran.err);
        assert_eq!(probes(&ran.json()).len(), 6);
        let plain = lab.run(&format!("import s.toml screening.{kind} --out {kind}"));
        assert!(!plain.err.contains("hidden"), "{}", plain.err);
    }
}

/// Imports one column of a marked file. Its rows 2 and 4 are plain, and row 3 is what the column is named for.
fn import_marked(kind: &str, column: &str) -> Ran {
    let lab = Lab::new(&format!(
        "budget = 9
        setpoint = [{{name = 't', min = 0, max = 9}}]
        objective = [{{name = '{column}', goal = 'max'}}]"
    ));
    let file = repository().join(format!("host/tests/fixtures/marked.{kind}"));
    lab.write("t", std::fs::read(file).unwrap());
    lab.run("import s.toml t --json")
}

#[test]
fn a_cell_that_shows_another_number_than_it_holds_is_refused() {
    for kind in ["xlsx", "xls", "ods", "gnumeric.xls"] {
        for (column, words) in [
            ("power", "\"105\" has digits that are raised, lowered or struck through"),
            ("overwritten", "\"12 130\" has digits that are"),
            ("degrees", "\"250C\" has digits that are"),
            ("thousands", "\"101325\" is shown in thousands"),
            ("bound", "\"0.043\" is shown as a bound"),
            ("words", "\"0\" is shown as words"),
            ("minus", "\"5\" is shown with a minus"),
        ] {
            let ran = import_marked(kind, column);
            assert!(ran.err.contains("row 3, column"), "{kind}: {}", ran.err);
            ran.fails(2, &format!("(`{column}`): {words}"));
        }
    }
}

#[test]
fn a_cell_under_a_merged_one_counts_only_if_it_holds_the_same() {
    for kind in ["xlsx", "xls", "ods"] {
        import_marked(kind, "merged")
            .fails(2, "row 3, column 18 (`merged`): it holds something else");
        assert_eq!(
            values(&probes(&import_marked(kind, "alike").json())),
            json!([[1.0], [1.0], [3.0]])
        );
    }
}

#[test]
fn formats_and_fonts_that_change_no_number_are_passed_over() {
    for kind in ["xlsx", "xls", "ods"] {
        for (column, value) in [
            ("account", 0.0),
            ("loss", -1234.5),
            ("grouped", 1234567.0),
            ("kilo", 101325.0),
            ("above", 0.25),
            ("bold", 105.0),
            ("celsius", 12.0),
        ] {
            let ran = import_marked(kind, column);
            assert!(!ran.err.contains("warning: t:"), "{kind}, {column}: {}", ran.err);
            assert_eq!(probes(&ran.json())[1]["values"], json!([value]), "{kind}, {column}");
        }
    }
}

#[test]
fn a_row_that_is_struck_through_is_named() {
    for kind in ["xlsx", "xls", "ods"] {
        for column in ["struck", "struck_text"] {
            let ran = import_marked(kind, column);
            let named = "row 3 has a cell that is struck through, and counts all the same\n";
            assert!(ran.err.contains(named), "{kind}, {column}: {}", ran.err);
            assert_eq!(probes(&ran.json())[1]["values"], json!([20.0]));
        }
    }
}

/// Excel keeps texts apart from their cells, and gives a first run the font of its cell.
#[test]
fn fonts_are_found_in_shared_texts_and_in_the_cell() {
    let (plain, struck) = (Format::new(), Format::new().set_font_strikethrough());
    let raised = Format::new().set_font_script(FormatScript::Superscript);
    for (runs, cell) in
        [([(&plain, "10"), (&raised, "5")], &plain), ([(&plain, "10"), (&plain, "5")], &struck)]
    {
        let (lab, mut book) = (Lab::new(BY_HAND), Workbook::new());
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["solvent", "t", "yield", "cost"]).unwrap();
        sheet.write_row(1, 0, ["water", "50", "105", "1"]).unwrap();
        sheet.write_row(2, 0, ["water", "60", "", "1"]).unwrap();
        sheet.write_rich_string_with_format(2, 2, &runs, cell).unwrap();
        lab.write("t", book.save_to_buffer().unwrap());
        lab.run("import s.toml t").fails(2, "row 3, column 3 (`yield`): \"105\" has digits");
    }
}

#[test]
fn a_format_s_unit_a_date_and_a_formula_with_no_value_are_named() {
    for (column, message) in [
        ("\"volume\"\nunit = \"L\"", "\"12.5 mL\" is not a number in L: it is in mL"),
        ("\"day\"", "row 4, column 2 (`day`): \"2026-03-04"),
    ] {
        let lab = lab(&in_percent().replace("\"cost\"", column));
        for name in KINDS {
            lab.run(&format!("import s.toml {name}")).fails(2, message);
        }
    }
    lab(&BY_HAND.replace("cost", "spare"))
        .run("import s.toml screening.xls")
        .fails(2, "row 4, column 8 (`spare`): its formula");
    lab(BY_HAND)
        .run("import s.toml unworked.xlsx")
        .fails(2, "row 4, column 6 (`cost`): its formula has no stored value");
}

#[test]
fn a_workbook_serves_as_a_rig_without_its_rows_that_have_no_result() {
    for name in KINDS {
        let probes =
            lab(&format!("{}[rig]\ntable = \"{name}\"\n", in_percent())).probes("run s.toml");
        assert_eq!(states(&probes), ["measured"; 4]);
        assert!(probes.iter().all(|probe| probe["setpoints"][0] != 60.0));
    }
}

#[test]
fn of_two_sheets_with_the_columns_the_user_chooses() {
    let (lab, mut book) = (Lab::new(BY_HAND), Workbook::new());
    for (name, result) in [("template", None), ("May", Some(1)), ("June", Some(2))] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row(0, 0, ["solvent", "t", "yield", "cost"]).unwrap();
        if let Some(result) = result {
            sheet.write(1, 0, "water").unwrap().write_row(1, 1, [50, result, result]).unwrap();
        }
    }
    lab.write("t.dat", book.save_to_buffer().unwrap());
    lab.run("import s.toml t.dat").fails(2, "the sheets `May`, `June` all have the columns");
    lab.run("import s.toml t.dat --sheet July")
        .fails(2, "no sheet `July`; it has `template`, `May`");
    assert_eq!(values(&lab.probes("import s.toml t.dat --sheet 2")), json!([[1.0, 1.0]]));
    lab.write("s.toml", format!("{BY_HAND}[table]\nsheet = \"june\"\n"));
    assert_eq!(values(&lab.probes("import s.toml t.dat")), json!([[2.0, 2.0]]));
    lab.run("export s.run --out all.xlsx").ok();
    assert_eq!(lab.json("import s.toml all.xlsx")["repeated"], 2);
}

#[test]
fn a_small_file_that_unpacks_to_a_huge_one_is_refused() {
    let lab = lab(BY_HAND);
    let pack = |name: &str, piece: &[u8], count| {
        let mut archive = zip::ZipWriter::new(std::fs::File::create(lab.path("t")).unwrap());
        archive
            .start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        (0..count).for_each(|_| archive.write_all(piece).unwrap());
        archive.finish().unwrap();
        lab.run("import s.toml t").fails(2, "once unpacked, the workbook is larger than 128 MiB");
    };
    pack("xl/sharedStrings.xml", &[b' '; 1 << 20], 129);
    let repeated = "<table:table table:name='a'><table:table-row table:number-rows-repeated='90000'>\
        <table:table-cell office:value='1' table:number-columns-repeated='1000'/>";
    pack("content.xml", repeated.as_bytes(), 1);

    let (mut book, long) = (Workbook::new(), "a".repeat(32_000));
    book.add_worksheet().write_column(0, 0, std::iter::repeat_n(&long, 5000)).unwrap();
    lab.write("t", book.save_to_buffer().unwrap());
    lab.run("import s.toml t").fails(2, "once unpacked");
    for name in KINDS {
        lab.write("t", &std::fs::read(lab.path(name)).unwrap()[..3000]);
        lab.run("import s.toml t").fails(2, "t: this is no .xlsx, .xls or .ods that can be read");
    }
}

#[test]
fn a_run_of_cells_that_ends_before_it_begins_is_damage() {
    let lab = lab(BY_HAND);
    let mut bytes = std::fs::read(repository().join("host/tests/fixtures/hidden.xls")).unwrap();
    // A record of two numbers, which ends with its last column.
    let at = bytes.windows(4).position(|head| head == [0xbd, 0, 18, 0]).unwrap();
    bytes[at + 20] = 0;
    lab.write("t.xls", bytes);
    lab.run("import s.toml t.xls").fails(2, "this is no .xlsx, .xls or .ods that can be read");
}

#[test]
fn common_formats_leave_every_number_as_it_is_stored() {
    let codes = [
        "General",
        "0.00E+00",
        "# ?/?",
        "#,##0.00_);[Red](#,##0.00)",
        "#.##0,00",
        "+0.0;-0.0;0",
        "0.0;-0.0;;@",
        ";;;",
        "\"▲\"0;\"▼\"0;\"–\"",
        "[Blue][>=1000]0;[Red][<0]-0.0;0.0",
        "_(\"$\"* #,##0_);_(\"$\"* \\(#,##0\\);_(\"$\"* \"-\"_);_(@_)",
        "_-[$€-2]\\ * #,##0.00_-;\\-[$€-2]\\ * #,##0.00_-;_-[$€-2]\\ * \"-\"??_-;_-@_-",
        "\"pH \"0.0",
        "\"a;b \"0",
    ];
    let (lab, mut book, mut stored) = (Lab::new(BY_HAND), Workbook::new(), Vec::new());
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["solvent", "t", "cost", "yield"]).unwrap();
    for (code, value) in codes.iter().flat_map(|code| [1234.5, -0.25, 0.0].map(|it| (code, it))) {
        let row = stored.len() as u32 + 1;
        sheet.write(row, 0, "water").unwrap().write_row(row, 1, [50, row]).unwrap();
        sheet.write_with_format(row, 3, value, &Format::new().set_num_format(*code)).unwrap();
        stored.push([value, row.into()]);
    }
    lab.write("t", book.save_to_buffer().unwrap());
    assert_eq!(values(&lab.probes("import s.toml t")), json!(stored));
}

#[test]
fn a_comment_is_not_what_its_cell_shows() {
    let lab = Lab::new(BY_HAND);
    let fixture = std::fs::File::open(repository().join("host/tests/fixtures/hidden.ods")).unwrap();
    let mut old = zip::ZipArchive::new(fixture).unwrap();
    let mut new = zip::ZipWriter::new(std::fs::File::create(lab.path("t")).unwrap());
    for at in 0..old.len() {
        let mut part = old.by_index(at).unwrap();
        if !part.name().unwrap().ends_with("content.xml") {
            new.raw_copy_file(part).unwrap();
            continue;
        }
        // As a script writes it: a number with a comment, and no text of its own.
        let content = std::io::read_to_string(&mut part).unwrap();
        let (before, rest) = content.split_once("calcext:value-type=\"float\">").unwrap();
        let after = rest.split_once("</text:p>").unwrap().1;
        new.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
        write!(
            new,
            "{before}><office:annotation><text:p>checked</text:p></office:annotation>{after}"
        )
        .unwrap();
    }
    new.finish().unwrap();
    assert_eq!(lab.probes("import s.toml t").len(), 6);
}
