//! What instruments really answer.

use paretino_firmware::bench::Trouble::{Broken, Failed, Unreadable};

use crate::support::*;

/// A meter that gives these replies to `Q?` in turn, and the last of them for ever.
fn meter(keys: &str, field: &str, replies: &[&'static str]) -> Lab {
    let lines = format!("NAME \"y\"\n{}READ \"Q?\",0,{field},1\n", instrument(0, keys));
    let mut replies = replies.to_vec();
    Lab::of_text(&lines, move |_, _| {
        let reply = if replies.len() > 1 { replies.remove(0) } else { replies[0] };
        vec![(10, reply.as_bytes().to_vec())]
    })
}

#[test]
fn a_reply_with_one_number_gives_it() {
    for (reply, expected) in [
        ("+1.2345E+00 VDC\r\n", 1.2345),
        ("12.00V\n", 12.0),
        ("N     +    5.1234 g\r\n", 5.1234),
        ("N     -    5.1234 g\r\n", -5.1234),
        ("ST,+00012.34  g\r", 12.34),
        ("NDCV-1.5E-3\n", -0.0015),
        ("CH1: −.5 m3/h\n", -0.5),
        ("CO2=412ppm\n", 412.0),
        ("T23\n", 23.0),
        ("25.0 \u{b0}C\n", 25.0),
        ("Q?\r\n7\r\n", 7.0),
        ("Q? 7\r\n", 7.0),
        ("\r\nMeasuring\r\n7.\r\n", 7.0),
        ("7\n7\n", 7.0),
    ] {
        assert_eq!(meter(PLAIN, "ONLY", &[reply]).probe(&[]), Ok(vec![expected]), "{reply}");
    }
}

#[test]
fn a_field_is_counted_among_the_numbers() {
    for (reply, field, expected) in [
        ("23.5 2\n", "1", 23.5),
        ("+1.0E+00,-2.5E+00\n", "2", -2.5),
        ("+1.000-2.000\n", "2", -2.0),
        ("T=23.5 ERR=0\n", "1", 23.5),
        ("T1=23.5 T2=45.6\n", "2", 45.6),
    ] {
        assert_eq!(meter(PLAIN, field, &[reply]).probe(&[]), Ok(vec![expected]), "{reply}");
    }
    meter(PLAIN, "3", &["1,2\n"]).fails(&[], Unreadable, "`1,2` has no number 3");
}

#[test]
fn what_is_no_reading_is_shown_with_its_query() {
    for (reply, trouble, words) in [
        ("23.5 2\n", Unreadable, "`Q?`, `23.5 2` has 2 numbers; say which is meant with `field`"),
        ("23,5\n", Unreadable, "has 2 numbers"),
        ("ERR 3\n", Failed, "`Q?`, `ERR 3` is an error"),
        ("E07\n", Failed, "is an error"),
        ("?3\n", Failed, "is an error"),
        ("-08 INVALID COMMAND\n", Failed, "is an error"),
        ("-113,\"Unexpected\"\n", Failed, "is an error"),
        ("T=23.5 ERR=2\n", Failed, "is an error"),
        ("+9.90000000E+37\n", Failed, "not a number"),
        ("nan\n", Failed, "not a number"),
        ("OVLD 1\n", Failed, "not a number"),
        ("BUSY 3\n", Unreadable, "is a warning"),
        ("ready\n", Unreadable, "`ready` is not a number"),
        ("0x1F\n", Unreadable, "could be misread"),
        ("v.5\n", Unreadable, "could be misread"),
        ("1.5E-\n", Unreadable, "could be misread"),
        ("12.3", Unreadable, "`12.3` has no line end"),
        ("1\u{1a}2\n", Unreadable, "did not answer"),
        ("1\n2\n", Unreadable, "one of several lines"),
        ("", Unreadable, "dev0 did not answer `Q?` within 1 s"),
    ] {
        meter(PLAIN, "ONLY", &[reply]).fails(&[], trouble, words);
    }
}

#[test]
fn a_reply_whose_text_has_changed_is_no_reading() {
    for (usual, changed) in [
        ("1.2 V\n", "1200 mV\n"),
        ("1.2 mV\n", "1.2 MV\n"),
        ("N  +  1.2 g\n", "N  +  1.3\n"),
        ("S S  1.2 g\n", "S D  1.3 g\n"),
        ("1.2 µA\n", "1.2 ΩA\n"),
    ] {
        let mut lab = meter(PLAIN, "ONLY", &[usual, changed]);
        assert_eq!(lab.probe(&[]), Ok(vec![1.2]));
        lab.fails(&[], Unreadable, &format!("`{}` is not worded as", changed.trim()));

        let mut later = meter(PLAIN, "ONLY", &[changed]);
        later.sequence.quantities()[0]
            .expect_wording(lab.sequence.quantities()[0].wording().unwrap());
        later.fails(&[], Unreadable, "is not worded as");
    }
    let mut lab = meter(PLAIN, "ONLY", &["N + 9.5 g\n", "N-10.25g\n"]);
    assert_eq!([lab.probe(&[]), lab.probe(&[])], [Ok(vec![9.5]), Ok(vec![-10.25])]);
}

#[test]
fn a_number_that_has_lost_its_usual_digits_is_asked_for_again() {
    let replies = [&["1.250\n"; 8][..], &["12\n", "12.500\n"]].concat();
    let mut lab = meter(PLAIN, "ONLY", &replies);
    (0..8).for_each(|_| drop(lab.probe(&[])));
    assert_eq!(lab.probe(&[]), Ok(vec![12.5]));
}

#[test]
fn a_prompt_is_never_a_reply_and_silence_ends_one_only_where_that_is_said() {
    let prompted = r#"OFF,"1>",OFF,"""#;
    for reply in ["4.5\r\n1>", "1>4.5\r\n1>\r\n", "1> \r\n4.5\r\n"] {
        assert_eq!(meter(prompted, "ONLY", &[reply]).probe(&[]), Ok(vec![4.5]), "{reply}");
    }
    meter(prompted, "ONLY", &["1>\r\n"]).fails(&[], Unreadable, "did not answer");
    meter(prompted, "ONLY", &["4.1>"]).fails(&[], Unreadable, "cut short");
    assert_eq!(meter(r#"ON,"",OFF,"""#, "ONLY", &["12.00"]).probe(&[]), Ok(vec![12.0]));
    assert_eq!(meter(r#"ON,"=>",OFF,"""#, "ONLY", &["12.00=>"]).probe(&[]), Ok(vec![12.0]));
}

fn supply(keys: &str, mut to_setting: impl FnMut(&str) -> Answers + 'static) -> Lab {
    let lines = format!(
        "NAME \"v\"\nNAME \"y\"\n{}SETU \"ON\"\nSET \"V {{#0}}\"\nSET \"GO\"\nREAD \"Q?\",1,ONLY,1\n",
        instrument(0, keys)
    );
    Lab::of_text(
        &lines,
        move |line, _| if line == "Q?" { vec![after(10, 3)] } else { to_setting(line) },
    )
}

#[test]
fn a_refusal_fails_the_probe_in_the_instrument_s_words() {
    for (ack, good, bad) in [
        ("\"OK\"", "OK", "LIMIT"),
        ("ON", "DONE", "ERR"),
        ("ON", "", "value out of range"),
        ("\"ERR 0\"", "ERR 0", "ERR 5"),
    ] {
        let keys = format!("OFF,\"\",{ack},\"\"");
        let mut lab =
            supply(&keys, move |line| vec![after(10, if line == "V 9" { bad } else { good })]);
        assert_eq!(lab.probe(&[1.0]), Ok(vec![1.0, 3.0]));
        lab.fails(&[9.0], Failed, &format!("dev0 refused `V 9` with `{bad}`"));
        assert_eq!(lab.sent().last(), Some(&"0: V 9"), "nothing follows a refusal");
    }
    let doubled = |line: &str| match line {
        "V 9" => vec![after(2, "OK"), after(30, "NO")],
        _ => vec![after(10, "OK")],
    };
    supply(r#"OFF,"","OK","""#, doubled).fails(&[9.0], Failed, "with `NO`");
    supply(r#"OFF,"","OK","""#, |_| vec![after(5, "NO")]).fails(&[1.0], Broken, "refused `ON`");
    let unasked = |line: &str| if line == "V 9" { vec![after(20, "ERR")] } else { vec![] };
    supply(PLAIN, unasked).fails(&[9.0], Failed, "`ERR`");
    let fluke = |line: &str| vec![after(10, if line == "V 9" { "!>" } else { "=>" })];
    supply(r#"OFF,"=>",OFF,"""#, fluke).fails(&[9.0], Failed, "refused `V 9` with `!>`");
}

#[test]
fn an_entry_in_the_error_queue_is_a_refusal_of_its_own_probe_alone() {
    let mut queue = vec!["-113,\"Undefined header\""];
    let mut lab = supply(r#"OFF,"",OFF,"SYST:ERR?""#, move |line| match line {
        "SYST:ERR?" => vec![after(10, queue.pop().unwrap_or("+0,\"No error\""))],
        "V 9" => {
            queue.extend(["201,\"Clamped\""; 2]);
            vec![]
        }
        _ => vec![],
    });
    assert_eq!(lab.probe(&[1.0]), Ok(vec![1.0, 3.0]));
    lab.fails(&[9.0], Failed, "after `V 9`, dev0 answered `SYST:ERR?` with `201,\"Clamped\"`");
    assert_eq!(lab.probe(&[2.0]), Ok(vec![2.0, 3.0]));
}

#[test]
fn the_slow_echo_of_a_setting_is_no_reading() {
    let lines = format!(
        "NAME \"v\"\nNAME \"y\"\n{}SET \"V {{#0}}\"\nREAD \"Q?\",1,ONLY,1\n",
        instrument(0, PLAIN)
    );
    let mut lab = Lab::of_text(&lines.replace(",1000,", ",5000,"), |line, _| match line {
        "Q?" => vec![after(2000, line), after(2010, 3)],
        _ => vec![after(20, line)],
    });
    assert_eq!([lab.probe(&[7.0]), lab.probe(&[8.0])], [Ok(vec![7.0, 3.0]), Ok(vec![8.0, 3.0])]);
}
