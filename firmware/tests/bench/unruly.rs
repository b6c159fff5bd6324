//! An instrument whose replies are late, doubled, lost, cut short or preceded by chatter.

use crate::support::*;

/// Each reading differs from every other of a run, and all are written alike.
fn truth(setpoint: f64, query: usize) -> f64 {
    10.0 * setpoint + query as f64 + 0.25
}

/// One reply in `rarity` is bad. One that keeps `order` holds back all that follows a late reply.
fn lab(seed: u64, rarity: u32, order: bool) -> Lab {
    let reads = "READ \"A?\",1,ONLY,1\nREAD \"B?\",2,ONLY,1\nREAD \"C?\",3,ONLY,1\n";
    let names = "NAME \"x\"\nNAME \"a\"\nNAME \"b\"\nNAME \"c\"\n";
    let lines = format!("{names}{}SET \"X {{#0}}\"\n{reads}", instrument(0, r#"OFF,"","OK","""#));
    let (mut random, mut setpoint, mut busy_until) = (fastrand::Rng::with_seed(seed), 0.0, 0);
    Lab::of_text(&lines, move |line, now| {
        let query = ["A?", "B?", "C?"].iter().position(|query| *query == line);
        setpoint = line.strip_prefix("X ").map_or(setpoint, |x| x.parse().unwrap());
        let reply = query.map_or("OK".to_owned(), |query| truth(setpoint, query).to_string());
        let waits = if order { busy_until.max(now) - now } else { 0 };
        let at = waits + [5, 20, 150][query.unwrap_or(0)] + random.u64(..10);
        let chatter = ["Ready", "FAN 2", "# 17.25 C", "17.25", "ERR 3"][random.usize(..5)];
        let answers = match random.u32(..5 * rarity) {
            0 => vec![after(at + random.u64(1000..if order { 15_000 } else { 3800 }), reply)],
            1 => vec![after(at, &reply), after(at + random.u64(..300), reply)],
            2 => vec![],
            3 => vec![(at, reply.as_bytes()[..random.usize(1..=reply.len())].to_vec())],
            4 => vec![after(waits + random.u64(..=at - waits), chatter), after(at, reply)],
            _ => vec![after(at, reply)],
        };
        busy_until = answers.first().map_or(0, |first| now + first.0).max(busy_until);
        answers
    })
}

fn count_measured(mut lab: Lab, probes: u32) -> usize {
    let measured = (1..=probes).map(f64::from).filter_map(|x| Some((x, lab.probe(&[x]).ok()?)));
    let right = |x| [x, truth(x, 0), truth(x, 1), truth(x, 2)];
    measured.inspect(|(x, values)| assert_eq!(values[..], right(*x))).count()
}

#[test]
fn every_reading_of_1000_probes_is_the_true_one() {
    for seed in 0..6 {
        let measured = count_measured(lab(seed, 50, seed % 2 == 0), 1000);
        println!("seed {seed}: {measured} of 1000 measured");
        assert!(measured >= 900);
    }
}

#[test]
fn an_instrument_that_is_always_late_never_gives_a_wrong_reading() {
    for lateness in (1100..9000).step_by(300) {
        let lines = format!(
            "NAME \"x\"\nNAME \"a\"\n{}SET \"{{#0}}\"\nREAD \"A?\",1,ONLY,1\n",
            instrument(0, PLAIN)
        );
        let (mut setpoint, mut busy_until) = (String::new(), 0);
        let mut lab = Lab::of_text(&lines, move |line, now| {
            if line != "A?" {
                setpoint = line.to_owned();
                return vec![];
            }
            busy_until = busy_until.max(now) + lateness;
            vec![after(busy_until - now, &setpoint)]
        });
        for x in (1..20).map(f64::from) {
            assert!(lab.probe(&[x]).ok().is_none_or(|values| values == [x, x]), "{lateness} ms");
        }
    }
}
