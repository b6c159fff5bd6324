//! Tables as people save them, and as `export` writes them.

use serde_json::json;

use crate::support::*;

const PLAIN: &str =
    "t,solvent,yield,cost\n30.5,water,39.625,-0.25\n40,wet ether,,2\n50,water,1250,3e-2\n";

#[test]
fn a_table_reads_the_same_however_it_is_saved() {
    let lab = Lab::new(BY_HAND);
    let german = PLAIN.replace(',', ";").replace('.', ",");
    let titled = format!("Résultats, \"draft\n\n{PLAIN}");
    let variants: Vec<Vec<u8>> = vec![
        PLAIN.into(),
        format!("\u{feff}{}", PLAIN.replace('\n', "\r\n")).into(),
        PLAIN.replace('\n', "\r").trim_end().into(),
        format!("\u{feff}{}", PLAIN.replace(',', "\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        titled.chars().map(|c| c as u8).collect(),
        format!("sep=;\n{}", german.replace("1250", "1.250,0")).into(),
        PLAIN.replace('\n', "\n\n,,,\n").into(),
        PLAIN.replace('\n', ",note\n").replace("t,solvent,yield", "T (°C), Solvent ,YIELD").into(),
        PLAIN
            .replace("wet ether,", "\"Wet  Ether\",N/A")
            .replace('-', "−")
            .replace("3e−2", " 0.03 ")
            .into(),
    ];
    for (index, bytes) in variants.into_iter().enumerate() {
        lab.write("t.csv", bytes);
        let probes = lab.probes(&format!("import s.toml t.csv --out {index}"));
        let rows: Vec<_> = probes
            .iter()
            .map(|one| json!([one["setpoints"], one["values"], one["state"]]))
            .collect();
        let expected = json!([
            [[30.5, "water"], [39.625, -0.25], "measured"],
            [[40.0, "wet ether"], [null, 2.0], "measured"],
            [[50.0, "water"], [1250.0, 0.03], "measured"]
        ]);
        assert_eq!(json!(rows), expected, "variant {index}");
    }
}

#[test]
fn what_is_ambiguous_or_wrong_gets_its_row_and_column() {
    let lab = Lab::new(BY_HAND);
    for (from, to, message) in [
        (
            "50,water,1250",
            "\n50,water,\"1,234\"",
            "t.csv: row 5, column 3 (`yield`): \"1,234\" is ambiguous: 1234 or 1.234?",
        ),
        ("1250", "12,5", "row 4 has 5 cells, but there are 4 columns"),
        ("1250", "12 %", "row 4, column 3 (`yield`): \"12 %\" is not a number"),
        ("40,", ",", "row 3, column 1 (`t`): the cell is empty"),
        ("wet ether", "ether", "row 3, column 2 (`solvent`): there is no category `ether`"),
        ("cost", "price", "no column is named `cost`; the header has: t, solvent, yield, price"),
        ("t,", "t (K),", "no column is named `t` (in °C)"),
        ("cost", "cost,cost", "columns 4 and 5 are both named `cost`"),
        ("t,solvent,yield,cost\n", "", "if the file has no header"),
    ] {
        lab.write("t.csv", PLAIN.replacen(from, to, 1));
        lab.run("import s.toml t.csv").fails(2, message);
    }
    lab.write("t.csv", format!("{PLAIN}{}", "50,water,1,1\n".repeat(100_000)));
    lab.run("import s.toml t.csv").fails(2, "at most 100000 rows");
    assert!(lab.probes("status s.run").is_empty(), "no part of a bad file is taken");
    lab.write("t.csv", "30;water;1,234;2\n");
    assert_eq!(
        lab.probes("import s.toml t.csv --no-header --decimal comma")[0]["values"],
        json!([1.234, 2.0])
    );
}

#[test]
fn a_table_with_no_header_has_its_columns_named_in_the_study() {
    let lab = Lab::new(
        "budget = 2\ncandidates = \"t.csv\"\n[[setpoint]]\nname = \"x\"\nmax = 3\n[[objective]]\nname = \"y\"\n\
         goal = \"min\"\n[rig]\ntable = \"t.csv\"\n[table]\ncolumns = [\"y\", \"other\", \"x\"]\n",
    );
    lab.write("t.csv", "0.1,a,2\n0.2,b,4\n");
    let probes = lab.probes("run s.toml");
    assert_eq!(
        json!([probes.len(), probes[0]["setpoints"], probes[0]["values"]]),
        json!([1, [2.0], [0.1]])
    );
}

#[test]
fn a_table_rig_does_not_guess_at_its_categories_or_its_encoding() {
    let rig = "[[objective]]\nname = \"y\"\ngoal = \"min\"\n[rig]\ntable = \"t.csv\"\n";
    let lab = Lab::new(&format!("budget = 2\n[[setpoint]]\nname = \"x\"\n{rig}"));
    for (table, message) in [
        (&b"x,y\nCO,1\nCo,2\n"[..], "row 3, column 1 (`x`): `Co` is nearly `CO`"),
        (b"x,y\n1,1\n2,2\n3o,3\n", "row 4, column 1 (`x`): \"3o\" is not a number"),
        (b"x,y\n\xc3\xa9,1\n\xe9,2\n", "line 3 has a byte that is not UTF-8"),
    ] {
        lab.write("t.csv", table);
        lab.run("run s.toml").fails(2, message);
    }
}

#[test]
fn an_export_that_serves_as_a_rig_does_not_bring_back_what_was_retracted() {
    let rig = "objective = [{name = 'y', goal = 'min'}]\nrig.table = 't.csv'";
    let lab = Lab::new(&format!("budget = 5\nsetpoint = [{{name = 'x'}}]\n{rig}"));
    lab.write("t.csv", "x,y,state\n1,5,measured\n1,500,retracted\n2,700,Retracted\n");
    let probes = lab.probes("run s.toml");
    assert_eq!((probes.len(), &probes[0]["values"]), (1, &json!([5.0])));
}

pub const AWKWARD: &str = r#"name = "<script>alert(1)</script>"
budget = 12
initial = 6
[[setpoint]]
name = "=cmd|'x'!A1"
values = ["=1+1", "'=1+1", "a,\"b\";STUD:CLE @", "<b>水</b>", " -x ", "12"]
[[setpoint]]
name = "state"
unit = "</text>&"
min = 0
max = 1
[[objective]]
name = "выход; \"%\""
goal = "max"
[[objective]]
name = "@id"
goal = "min"
[rig]
command = ["sh", "-c", "echo $1 ${#0}e-300"]
"#;

#[test]
fn export_then_import_loses_nothing_and_text_stays_text() {
    let (lab, sim) = (Lab::new(AWKWARD), Server::sim());
    lab.run(&format!("run s.toml --budget 8 --port {}", sim.port)).ok();
    for step in [
        "ask s.toml --count 4",
        "tell s.toml 9 0.1 0.30000000000000004 --at state=0.5",
        "fail s.toml 10",
        "retract s.toml 11",
        "retract s.toml 2",
    ] {
        lab.run(step).ok();
    }
    let csv = lab.run("export s.run").ok();
    for cell in csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(csv.as_bytes())
        .records()
        .flat_map(|row| row.unwrap().iter().map(String::from).collect::<Vec<_>>())
    {
        assert!(!cell.trim().starts_with(['=', '+', '-', '@']), "{cell} would run as a formula");
    }
    lab.write("all.csv", &csv);
    let mut original = lab.probes("status s.run");
    original[9].as_object_mut().unwrap().remove("reason");
    assert_eq!(lab.probes("import s.toml all.csv --out copy"), original);
    assert_eq!(lab.json("import s.toml all.csv --out copy")["repeated"], 12);
    assert_eq!(lab.run("export copy").ok(), csv);
    lab.run("export s.run --out all.xlsx").ok();
    assert_eq!(lab.probes("import s.toml all.xlsx --out book"), original);
    lab.run("export s.run --out s.toml").fails(2, "ends in .xlsx or .csv");
}
