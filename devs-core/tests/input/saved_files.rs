//! The same three messages, in files as people and their programs save them.

use devs_core::input;

use crate::model::{notes, rows};

const PLAIN: &str = "time,port,value\n0.5,speed,2.25\n1,name,Zoë\n3,stop,\n";

#[track_caller]
fn assert_same(file: impl AsRef<[u8]>) {
    assert_eq!(rows(file), ["0.5 speed 2.25", "1 name \"Zoë\"", "3 stop ()"]);
}

#[test]
fn the_version_1_samples_are_read() {
    let expected = ["0 mode Fast", "0.5 speed 2.25", "1 job Job { id: 7, tag: \"a, b\" }", "3 stop ()"];
    assert_eq!(rows(include_bytes!("samples/version-1.csv")), expected);
    assert_eq!(rows(include_bytes!("samples/version-1.jsonl")), expected);
}

#[test]
fn encodings() {
    assert_same(PLAIN);
    assert_same(format!("\u{feff}{PLAIN}"));
    for text in [format!("\u{feff}{PLAIN}"), PLAIN.into()] {
        assert_same(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
        assert_same(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>());
    }
}

#[test]
fn windows_1252_is_read_and_the_guess_is_told() {
    let file = b"time,port,value\n1,name,Zo\xeb \x80\n";
    assert_eq!(rows(file), ["1 name \"Zoë €\""]);
    assert!(notes(file)[0].contains("Windows-1252"));
    assert!(notes(PLAIN).is_empty());
}

#[test]
fn line_ends() {
    assert_same(PLAIN.replace('\n', "\r\n"));
    assert_same(PLAIN.replace('\n', "\r"));
    assert_same(PLAIN.trim_end());
}

#[test]
fn separators_and_decimal_commas() {
    assert_same(PLAIN.replace(',', "\t"));
    assert_same(PLAIN.replace(',', "|"));
    assert_same(PLAIN.replace(',', ";"));
    assert_same(PLAIN.replace(',', ";").replace('.', ","));
    assert_same(PLAIN.replace(',', "\t").replace('.', ","));
    assert_same(format!("sep=;\n{}", PLAIN.replace(',', ";")));
    assert_same("time,port,value\n\"0,5\",speed,\"2,25\"\n1,name,Zoë\n3,stop,\n");
}

#[test]
fn three_decimals_follow_the_mark_of_the_file() {
    assert_eq!(rows("time,port,value\n1.125,speed,2.500\n"), ["1.125 speed 2.5"]);
    assert_eq!(rows("time;port;value\n1,125;speed;2,500\n"), ["1.125 speed 2.5"]);
    assert_eq!(rows("time;port;value\n1.125;speed;0.5\n"), ["1.125 speed 0.5"]);
    assert_eq!(rows("time\tport\tvalue\n1,125\tspeed\t0,5\n"), ["1.125 speed 0.5"]);
}

#[test]
fn a_decimal_comma_is_left_alone_in_text_and_lists() {
    assert_eq!(rows("time;port;value\n0,5;name;1,5\n1;list;[1,5]\n"), ["0.5 name \"1,5\"", "1 list [1, 5]"]);
}

#[test]
fn titles_comments_and_blank_rows() {
    assert_same(format!("Arrivals, by port, in time\n2026,,\n\n{PLAIN}"));
    assert_same(format!("# {PLAIN}"));
    assert_same("time,port,value\n\n0.5,speed,2.25\n,,\n  \n# a remark\n#2,count,4\n1,name,Zoë\n3,stop,\n\n\n");
}

#[test]
fn headers() {
    assert_same("Time (s), PORT , Value\n0.5, Speed, 2.25\n1,\u{a0}NAME, Zoë \n3, stop\n");
    assert_same("value,time,port\n2.25,0.5,speed\nZoë,1,name\n,3,stop\n");
    assert_same("\"time\",\"port\",\"value\",,\n\"0.5\",\"speed\",\"2.25\",,\n1,name,Zoë,,\n3,stop,\"\",,\n");
    assert_same("0.5,speed,2.25\n1,name,Zoë\n3,stop\n");
    assert_same("0,5;speed;2,25\n1;name;Zoë\n3;stop\n");
    assert_eq!(rows("time,port\n3,stop\n"), ["3 stop ()"]);
    assert!(rows("time,port,value\n").is_empty());
}

#[test]
fn joined_files() {
    assert_same("\u{feff}time,port,value\n0.5,speed,2.25\n\u{feff}time,port,value\n1,name,Zoë\n3,stop,\n");
}

#[test]
fn other_columns_are_left_out_with_a_note() {
    let file = ",time,port,value,why\n0,0.5,speed,2.25,warm up\n1,1,name,Zoë,\n2,3,stop,,\"two\nlines\"\n";
    assert_same(file);
    assert_eq!(notes(file), ["columns that were not read: `why`"]);
}

#[test]
fn a_value_that_starts_with_a_hash_is_no_comment() {
    assert_eq!(rows("value,time,port\n#1,2,name\n"), ["2 name \"#1\""]);
}

#[test]
fn json_needs_no_csv_quoting_in_the_last_column() {
    let expected = ["1 job Job { id: 7, tag: \"a,b\" }", "2 list [1, 2]"];
    assert_eq!(rows("time,port,value\n1,job,{\"id\":7,\"tag\":\"a,b\"}\n2,list, [1, 2]\n"), expected);
}

#[test]
fn json_lines() {
    assert_same(concat!(
        "\u{feff}{\"time\": 0.5, \"port\": \"speed\", \"value\": 2.25}\r\n\r\n",
        "{\"Value\": \"Zo\\u00eb\", \"Port\": \"name\", \"Time\": \"1\"}\r\n",
        "{\"time\": 3e0, \"port\": \"stop\"}",
    ));
}

#[test]
fn remarks_that_look_a_little_like_errors() {
    let remarks = "#TODO\n#TODO, later\n#####\n#####,,\n#remark,,\n#why?not\n# N/A, for now\n#input/output\n";
    assert_same(format!("{remarks}{PLAIN}{remarks}"));
}

#[test]
fn na_from_r_is_missing_unless_it_is_quoted() {
    #[devs_core::atomic(states(Idle = devs_core::INF), in(start, note: Option<String>))]
    #[expect(dead_code, reason = "only its ports are used")]
    struct Survey;
    impl devs_core::Behavior for Survey {}
    let file = "\"time\",\"port\",\"value\"\n1,\"start\",NA\n1,\"note\",NA\n1,\"note\",\"NA\"\n";
    let (_, ports) = input::read::<f64, SurveyInputs>(file.as_bytes()).unwrap().into_iter().next().unwrap();
    assert_eq!((ports.start.len(), Vec::from_iter(&ports.note)), (1, vec![&None, &Some("NA".into())]));

    let mut copy = SurveyInputs::default();
    input::for_each_value(&ports, |port, text| input::send(&mut copy, port, text).unwrap()).unwrap();
    assert_eq!(format!("{copy:?}"), format!("{ports:?}"));
    assert_eq!(rows("1,maybe,NA\n2,name,NA\n"), ["1 maybe None", "2 name \"NA\""]);
}
