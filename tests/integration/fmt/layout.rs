//! The layout, rule by rule.

use std::time::{Duration, Instant};

use pertc::{Code, Error, MAX_SOURCE_BYTES, format};

use super::properties::meaning;

#[track_caller]
fn gives(source: &str, expected: &str) {
    assert_eq!(format(source).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

/// `a10, a11, …`
fn names(numbers: std::ops::Range<usize>) -> String {
    let names: Vec<_> = numbers.map(|number| format!("a{number}")).collect();
    names.join(", ")
}

#[test]
fn spaces() {
    for (source, expected) in [
        ("let\tx=- 1_0.50*( y+2 )/z", "let x = -1_0.50 * (y + 2) / z"),
        ("let x={1:1 / 3,2:5 %,}", "let x = { 1: 1/3, 2: 5% }"),
        ("let x=pert (1,2/3/4,5,)", "let x = pert(1, 2 / 3 / 4, 5)"),
        ("due 2027 -01-04", "due 2027 - 01 - 04"),
        ("budget(1+2)`a  b`,3 c", "budget (1 + 2) `a  b`, 3 c"),
        ("calendar Mon .. FRI,sun", "calendar Mon..FRI, sun"),
        ("goal  minimise finish at 9 %", "goal minimise finish at 9%"),
        (
            "milestone`m`\"#  \\\"\"after a+1,start (b)-2",
            "milestone `m` \"#  \\\"\" after a + 1, start(b) - 2",
        ),
    ] {
        gives(source, &format!("{expected}\n"));
    }
}

#[test]
fn blocks_and_blank_lines() {
    gives(
        "\n\nactivity a\n{\n\nspend 1:2\n\n\n\tfor n in 1 .. 2 spend n:3\n\n} activity b{}\n\n\ndue 3\n\n",
        "activity a {\n  spend 1: 2\n\n  for n in 1..2 spend n: 3\n}\nactivity b {\n}\n\ndue 3\n",
    );
    gives(" \n\n", "");
}

#[test]
fn comments() {
    gives(
        "  #top \n\n\nactivity a{#head\n\n#first\nspend 1:2   #  own }\n\n#last\n\n}#end\n\n #tail",
        "#top\n\nactivity a { #head\n  #first\n  spend 1: 2 #  own }\n\n  #last\n} #end\n\n#tail\n",
    );
}

#[test]
fn a_comment_inside_pins_the_line_breaks() {
    gives(
        "activity a after b,#why\nc\n{spend 1:{\n1:50%,#usual\n\n#rare\n2:50%,\n}}",
        "activity a after b, #why\n    c {\n  spend 1: {\n    1: 50%, #usual\n\n    #rare\n    2: 50%,\n  }\n}\n",
    );
}

#[test]
fn lists_fill_their_lines() {
    gives(
        "milestone m after a,\n\nb not before (\n1)",
        "milestone m after a, b not before (1)\n",
    );
    let (first, rest) = (names(10..26), names(26..30));
    let full = format!("milestone end after {first}, a");
    let full = full.replacen("end", "e", 1);
    assert_eq!(full.len(), 99);
    gives(&format!("{full}b"), &format!("{full}b\n"));
    gives(
        &format!("{full}bc"),
        &format!("milestone e after {first},\n  abc\n"),
    );
    gives(
        &format!("activity e after {first}, {rest} {{ spend 1: 2 }}"),
        &format!("activity e after {first},\n    {rest} {{\n  spend 1: 2\n}}\n"),
    );
}

#[test]
fn an_outer_list_breaks_first_and_a_law_never() {
    let head = format!("activity e after {},", names(10..23));
    for tail in ["z: { 1: 50%, 2: 50% }", "z: triangular(1, 2, 3)"] {
        gives(&format!("{head}{tail}"), &format!("{head}\n  {tail}\n"));
    }
    let rows = |count| "10: 5%, ".repeat(count);
    gives(
        &format!("activity e after a, b: {{ {} }}", rows(20)),
        &format!(
            "activity e after a, b: {{ {}10: 5%,\n  {}10: 5% }}\n",
            rows(8),
            rows(10)
        ),
    );
}

#[test]
fn a_line_never_starts_like_a_statement() {
    let source = format!("budget 1 {}, step steel,\n  2 tin\n", "x".repeat(85));
    gives(&source, &source);
}

#[test]
fn likely_slips_stay_errors() {
    for source in [
        "activity a: 1\ndue 31/03/2027\n",
        "activity a: 1\ndue 31-03-27\n",
        "activity a: 1\nbudget 1,500 EUR\n",
        "activity A: 1\nactivity `A-1`: 1\nactivity b after A-1: 1\n",
    ] {
        assert!(meaning(source).is_err());
        gives(source, source);
    }
    gives("due 31 /03/2027", "due 31 / 03 / 2027\n");
}

#[test]
fn the_first_line_ending_and_a_mark_are_kept() {
    gives("\u{FEFF}due 1\r\nstep 2\n", "\u{FEFF}due 1\r\nstep 2\r\n");
    gives("due 1\rstep 2\r\n", "due 1\nstep 2\n");
}

#[test]
fn what_would_grow_too_large_is_refused() {
    let source = format!("let x=1#{}", "a".repeat(MAX_SOURCE_BYTES - 8));
    let Err(Error::Invalid { diagnostics, .. }) = format(&source) else {
        panic!("it was formatted");
    };
    assert_eq!(diagnostics[0].code(), Code::Limit);
}

#[test]
fn long_input_takes_linear_time() {
    let source = format!(
        "milestone m after {}\nlet x = {{ {} }}\n{}",
        names(0..15_000),
        "1:1,".repeat(4_000),
        "due 1 # again\n".repeat(4_000)
    );
    let started = Instant::now();
    let text = format(&source).unwrap();
    assert!(started.elapsed() < Duration::from_secs(20));
    assert!(text.lines().all(|line| line.len() <= 100));
}
