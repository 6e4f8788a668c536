//! A bad file is refused with its line and the cause.

use std::io::{self, Read};

use devs_core::input;

use crate::model::{PanelInputs, assert_refused, notes, rows};

#[track_caller]
fn assert_row_refused(row: &str, cause: &str) {
    assert_refused(format!("time,port,value\n0,stop,\n{row}\n9,stop,\n"), Some(3), cause);
}

#[test]
fn times() {
    assert_row_refused(",stop,", "the time is missing");
    assert_row_refused("-1,stop,", "time `-1` is negative");
    assert_row_refused("inf,stop,", "would never come");
    assert_row_refused("NaN,stop,", "not a number of seconds");
    assert_row_refused("12:30,stop,", "time `12:30` is not a number of seconds");
    assert_row_refused("#N/A,stop,", "time `#N/A`");
    assert_row_refused("#####,stop,", "time `#####`");
    assert_row_refused("Total,,3", "time `Total`");
}

#[test]
fn ports() {
    assert_row_refused("1,sped,3", "no port `sped`; did you mean `speed`?");
    assert_row_refused("1,xyzzy,3", "the model has `stop`, `count`");
    assert_row_refused("1,,3", "the port is missing");
    assert_row_refused("1", "the port is missing");
}

#[test]
fn values() {
    assert_row_refused("1,count,", "port `count` takes `u8`, but the value is missing");
    assert_row_refused("1,count,300", "port `count` takes `u8`, not `300`");
    assert_row_refused("1,count,2.5", "not a whole number");
    assert_row_refused("1,wide,1.23457E+15", "may have been rounded");
    assert_row_refused("1,speed,fast", "not a number");
    assert_row_refused("1,speed,1e999", "too large");
    assert_row_refused("1,stop,5", "leave the value empty");
    assert_row_refused("1,open,maybe", "`true` or `false`");
    assert_row_refused("1,mode,Quick", "expected one of `Fast`, `Slow`, `Fixed`");
    assert_row_refused("1,job,{\"id\":1}", "missing field `tag`");
    assert_row_refused("1,list,[1] 2", "not JSON");
    assert_row_refused("1,name,", "the value is missing");
}

#[test]
fn a_number_that_could_be_read_in_two_ways() {
    assert_row_refused("1,speed,\"1,234\"", "write `1,2340` or `1234`");
    assert_row_refused("1,speed,\"1,234.5\"", "without thousands separators");
    assert_refused("time;port;value\n1;speed;1.234\n", Some(2), "thousands separator");
    assert_refused("time;port;value\n0,5;stop;\n1.000;stop;\n", Some(3), "thousands separator");
    assert_refused("time\tport\tvalue\n1,000\tstop\t\n", Some(2), "thousands separator");
}

#[test]
fn a_decimal_comma_between_commas_does_not_lose_its_fraction() {
    assert_row_refused("1,speed,2,5", "`5` is past the last of the 3 columns");
}

#[test]
fn an_open_quote_does_not_swallow_the_rows_below() {
    assert_row_refused("1,name,\"Ada", "does not end with one");
    assert_refused("time,port,value\n1,name,\"Ada\n2,name,\"Bob\"\n", Some(2), "does not end with one");
}

#[test]
fn stray_quotes_are_not_dropped() {
    assert_row_refused(r#"1,name,"Hello" she said"#, "write a quote as two");
    assert_row_refused(r#"1,name,"a\"b""#, "write a quote as two");
    assert_refused("time,port,value\n1,name,\"cut sho", Some(2), "does not end with one");
}

#[test]
fn lines_are_counted_as_an_editor_counts_them() {
    let file = "Title\r\n\r\ntime,port,value\r\n\r\n1,name,\"two\r\nlines\"\r\n\r\n\r\n2,count,x\r\n";
    assert_refused(file, Some(9), "not `x`");
}

#[test]
fn headers() {
    assert_refused("", None, "the input is empty");
    assert_refused("when,where,what\n1,stop,\n", Some(1), "expected a header");
    assert_refused("time (ms),port,value\n1,stop,\n", Some(1), "must be in seconds");
    assert_refused("time,port,value,Value\n", Some(1), "two columns named `value`");
    assert_refused("1,stop,\ntime,port,value\n", Some(1), "above the header");
    assert_refused("1,stp,\n2,stop,\n", Some(1), "no port `stp`");
}

#[test]
fn files_that_are_not_text() {
    assert_refused(b"PK\x03\x04rest of a workbook", None, "save the sheet as CSV");
    assert_refused(b"time,port,value\n1,name,a\0b\n", Some(2), "zero byte");
    assert_refused(b"time,port,value\n1,name,Zo\xc3\xab\n2,name,Zo\xeb\n", Some(3), "not UTF-8");
}

#[test]
fn json_lines() {
    let good = r#"{"time": 0, "port": "stop"}"#;
    let refuses = |line: &str, cause| assert_refused(format!("{good}\n\n{line}\n"), Some(3), cause);
    refuses(r#"{"time": 1, "port": "maybe", "vaule": 3}"#, "unknown key `vaule`");
    refuses(r#"{"time": 1, "time": 2, "port": "stop"}"#, "comes twice");
    refuses(r#"{"port": "stop"}"#, "the time is missing");
    refuses(r#"{"time": 1, "port": "name", "value": null}"#, "not `null`");
    refuses(r#"{"time": 1, "port": "st"#, "each line must be one object");
    assert_refused(format!("[\n{good}\n]\n"), Some(1), "each line must be one object");
}

#[test]
fn an_error_quotes_little_and_nothing_that_drives_a_terminal() {
    let file = format!("time,port,value\n1,mode,\u{1b}[2J{}\n", "x".repeat(100_000));
    let error = input::read::<f64, PanelInputs>(file.as_bytes()).unwrap_err().to_string();
    assert!(error.len() < 500 && !error.contains('\u{1b}'), "{error}");
}

#[test]
fn limits() {
    assert_row_refused(&format!("1,name,{}", "x".repeat(1 << 20)), "longer than the limit of 1 MiB");
    assert_row_refused(&format!("1,loose,{}", "[".repeat(100_000)), "recursion limit");
    let endless = input::read::<f64, PanelInputs>(io::repeat(b'\n'));
    assert!(endless.unwrap_err().to_string().contains("limit of 256 MiB"));
}

#[test]
fn a_failed_read_is_not_taken_for_the_end() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is gone"))
        }
    }
    let error = input::read::<f64, PanelInputs>(b"time,port,value\n1,stop,\n".chain(Broken)).unwrap_err();
    assert_eq!(error.to_string(), "the disk is gone");
}

#[test]
fn a_row_of_spreadsheet_errors_is_no_comment_in_any_language() {
    for error in ["#N/A", "#NV", "#N/D", "#Н/Д", "#YOK", "#WERT!", "#¡VALOR!", "#NAME?", "#DIV/0!", "#NENÍ_K_DISPOZICI"]
    {
        for row in [format!("{error},{error},{error}"), format!("{error},,"), format!("{error},stpo,1")] {
            assert_row_refused(&row, "is not a number of seconds");
            assert_refused(format!("{row}\n1,stop,\n"), Some(1), "");
            assert_refused(format!("{row}\ntime,port,value\n1,stop,\n"), Some(1), "above the header");
        }
    }
    assert_row_refused("#####,#####,#####", "time `#####`");
    assert_row_refused("#Error,#Error,", "time `#Error`");
    assert_refused("{\"time\": 0, \"port\": \"stop\"}\n#N/A\n", Some(2), "one object");
}

#[test]
fn a_row_with_a_slip_is_neither_a_comment_nor_a_title() {
    assert_refused("ticket,time,port\n#7,1,stpo\n", Some(2), "no port `stpo`");
    assert_refused("1,stpo,\ntime,port,value\n", Some(1), "above the header");
    assert_eq!(notes("1,xyzzy,3\ntime,port,value\n"), ["line 1 is above the header, and was not read"]);
}

#[test]
fn text_does_not_set_the_decimal_mark() {
    for port in ["name", "loose"] {
        assert_refused(format!("time,port,value\n1,{port},\"3,4\"\n2,wide,\"2,000\"\n"), Some(3), "thousands");
    }
    assert_refused("time;port;value\n1;name;3.4\n2;speed;2.000\n", Some(3), "thousands");
}

#[test]
fn three_decimals_on_an_integer_port_need_evidence() {
    assert_row_refused("1,count,12.000", "thousands separator");
    assert_refused("time;port;value\n1;maybe;12,000\n", Some(2), "thousands separator");
    assert!(input::send(&mut PanelInputs::default(), "count", "12.000").is_err());
    assert_eq!(rows("0.5,count,12.000\n"), ["0.5 count 12"]);
    assert_eq!(rows(r#"{"time": 1, "port": "count", "value": 12.000}"#), ["1 count 12"]);
    assert!(notes("time\tport\n1.000\tstop\n")[0].starts_with("line 2: `1.000` was read as having decimals"));
}

#[test]
fn the_limits_are_those_of_the_manual_and_are_named() {
    #[devs_core::atomic(states(Idle = devs_core::INF), in(tree: serde_json::Value))]
    #[expect(dead_code, reason = "only its ports are used")]
    struct Garden;
    impl devs_core::Behavior for Garden {}
    let nested = |depth| "[".repeat(depth) + r#""[\"[""# + &"]".repeat(depth);
    let send = |depth| input::send(&mut GardenInputs::default(), "tree", &nested(depth));
    assert!(send(128).is_ok() && send(129).unwrap_err().to_string().ends_with("limit of 128 levels"));

    let titled = |lines| "A title\n".repeat(lines) + "time,port,value\n1,stop,\n";
    assert_eq!(rows(titled(99)), ["1 stop ()"]);
    assert_refused(titled(100), Some(1), "in the first 100 lines");
}
