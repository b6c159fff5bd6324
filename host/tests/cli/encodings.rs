//! Study files and tables in the code pages of Windows.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252};
use serde_json::json;

use crate::support::*;

/// A setpoint, two of its categories, and an objective. 表 and 功 end in the byte of a backslash.
const WORDS: [(&Encoding, [&str; 4]); 8] = [
    (SHIFT_JIS, ["溶媒", "水", "エタノール", "収率表"]),
    (SHIFT_JIS, ["x", "水", "油", "y"]),
    (GBK, ["溶剂", "水", "乙醇", "产率"]),
    (GBK, ["时", "a", "b", "y"]),
    (BIG5, ["溶劑", "水", "乙醇", "成功"]),
    (EUC_KR, ["용매", "물", "에탄올", "수율"]),
    (WINDOWS_1251, ["среда", "вода", "спирт", "выход"]),
    (WINDOWS_1252, ["Lösung", "é", "µ", "Größe"]),
];

fn study([setpoint, first, second, objective]: [&str; 4]) -> String {
    format!(
        "budget = 9\n[[setpoint]]\nname = \"{setpoint}\"\nvalues = [\"{first}\", \"{second}\"]\n\
         [[objective]]\nname = \"{objective}\"\ngoal = \"max\"\n"
    )
}

fn table([setpoint, first, second, objective]: [&str; 4]) -> String {
    format!("{setpoint},{objective}\r\n{first},1\r\n{second},2\r\n")
}

#[test]
fn the_study_s_words_choose_a_short_table_s_encoding() {
    for (encoding, words) in WORDS {
        let lab = Lab::new(&study(words));
        lab.write("t.csv", encoding.encode(&table(words)).0);
        let probes = lab.probes("import s.toml t.csv");
        assert_eq!(
            json!([probes[0]["setpoints"][0], probes[1]["setpoints"][0]]),
            json!(words[1..3])
        );
    }
}

#[test]
fn a_study_file_is_read_by_its_own_word_or_its_table_s_header() {
    for (encoding, words) in WORDS.into_iter().filter(|(_, words)| words[0].chars().count() > 1) {
        let settled = format!("{}[table]\nencoding = \"{}\"\n", study(words), encoding.name());
        for text in [settled, format!("{}[rig]\ntable = \"t.csv\"\n", study(words))] {
            let lab = Lab::new("");
            lab.write("s.toml", encoding.encode(&text).0);
            lab.write("t.csv", UTF_8.encode(&table(words)).0);
            lab.run("ask s.toml").ok();
            let status = lab.json("status s.run");
            assert_eq!(
                json!([status["setpoints"][0], status["objectives"][0]]),
                json!([words[0], words[3]])
            );
        }
    }
}

#[test]
fn encoding_settles_what_no_name_does() {
    let open = "budget = 1\ncandidates = \"t.csv\"\n[[setpoint]]\nname = \"x\"\n[[objective]]\nname = \"y\"\n\
                goal = \"max\"\n[table]\nencoding = \"WORD\"\n";
    for (word, category) in [("cp936", "水"), ("Big5", "阨"), ("windows-1252", "Ë®")] {
        let lab = Lab::new(&open.replace("WORD", word));
        lab.write("t.csv", b"x\n\xcb\xae\n");
        assert_eq!(lab.probes("ask s.toml")[0]["setpoints"], json!([category]));
    }
    Lab::new(&open.replace("WORD", "klingon"))
        .run("ask s.toml")
        .fails(2, "line 9: `encoding` is wrong");
}

#[test]
fn a_run_keeps_the_names_that_it_began_with() {
    let bytes = WINDOWS_1251.encode(&study(WORDS[6].1)).0.into_owned();
    let misread = WINDOWS_1252.decode(&bytes).0;
    let lab = Lab::new(&misread);
    lab.run("ask s.toml").ok();
    lab.write("s.toml", &bytes);
    assert_eq!(lab.probes("tell s.toml 1 5")[0]["state"], "measured");
}

#[test]
fn full_width_digits_and_brackets_are_read_in_both() {
    let study = "budget　＝　９\n[[setpoint]]\nname = \"圧力\"\nunit = \"kPa\"\nmin = ０．５\nmax = \"99\"\n\
                 [[objective]]\nname = \"収率（１）\"\ngoal = \"max\"\n";
    let lab = Lab::new(study);
    lab.write("t.csv", SHIFT_JIS.encode("圧力（ｋＰａ）,収率(1)\n１２．５,－４０％\n").0);
    let probe = &lab.probes("import s.toml t.csv")[0];
    assert_eq!(json!([probe["setpoints"], probe["values"]]), json!([[12.5], [-40.0]]));
    assert_eq!(lab.json("status s.run")["objectives"], json!(["収率（１）"]));
    assert!(lab.run("export s.run --bom").ok().starts_with("\u{feff}id,圧力,"));
    lab.write("t.csv", "圧力（ＭＰａ）,収率(1)\n1,1\n");
    lab.run("import s.toml t.csv").fails(2, "`圧力` is in MPa there");
    lab.write("t.csv", "圧力,収率(1)\n10²,1\n");
    lab.run("import s.toml t.csv").fails(2, "\"10²\" is not a number");
}
