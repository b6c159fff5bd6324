//! `report`.

use crate::support::*;

#[test]
fn the_page_stands_alone_and_shows_every_pair_of_objectives() {
    let lab = Lab::new(include_str!("../../examples/viennet.toml"));
    let summary = lab.json("run s.toml");
    let plots = lab.json("report s.run")["plots"].clone();
    let page = lab.read("s.run/report.html");
    assert!(["http", "src=", "href=", "<script", "NaN"].iter().all(|word| !page.contains(word)));
    assert_eq!(page.matches("<svg").count(), plots.as_array().unwrap().len());
    assert_eq!(page.matches("<tr>").count(), 1 + summary["front"].as_array().unwrap().len());
    for name in
        ["hypervolume", "setpoints", "leave-one-out-3", "importance-3", "front-1-2", "front-1-3"]
    {
        assert!(lab.read(&format!("s.run/{name}.svg")).starts_with("<svg xmlns="), "{name}");
    }
    let filled = lab
        .read("s.run/front-2-3.svg")
        .lines()
        .filter(|line| line.contains("<title>probe") && !line.contains("fill=\"none\""))
        .count();
    assert_eq!(filled, summary["front"].as_array().unwrap().len(), "filled markers are the front");
}

#[test]
fn a_setpoint_that_does_nothing_has_no_importance() {
    let lab = Lab::new(&format!("{BY_HAND}[rig]\ncommand = [\"sh\", \"-c\", \"echo $0 $0\"]\n"));
    lab.run("run s.toml").ok();
    lab.run("report s.run").ok();
    assert!(lab.read("s.run/leave-one-out-1.svg").contains("R² 1.00"));
    let length = |line: &str| {
        let numbers: Vec<f64> =
            line.split('"').nth(1).unwrap().split([' ', ',']).map(|x| x.parse().unwrap()).collect();
        numbers[2] - numbers[0]
    };
    let bars: Vec<f64> = lab
        .read("s.run/importance-1.svg")
        .lines()
        .filter(|line| line.starts_with("<polyline"))
        .map(length)
        .collect();
    assert!(bars[1] > 50.0 * bars[0], "solvent, then t: {bars:?}");
}

#[test]
fn names_stay_text_at_any_stage_of_a_run() {
    let lab = Lab::new(crate::tables::AWKWARD);
    for step in ["ask s.toml", "tell s.toml 1 1e308 -1e308", "run s.toml"] {
        lab.run(step).ok();
        lab.run("report s.run").ok();
        let page = lab.read("s.run/report.html");
        assert!(["<script", "<b>", "</text>&", "NaN"].iter().all(|word| !page.contains(word)));
        assert!(page.contains("&lt;b&gt;水&lt;/b&gt;") && page.contains("выход; &quot;%&quot;"));
    }
}
