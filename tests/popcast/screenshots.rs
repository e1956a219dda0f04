//! screenshots/ is what the real program shows. `screenshots/regenerate` runs this with UPDATE=1.

use crate::support::picture::{DARK, LIGHT, svg};
use crate::support::pty::Session;
use crate::support::{BINARY, Home, project};

fn check(name: &str, fresh: &str) {
    let path = project("screenshots").join(name);
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&path, fresh).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).is_ok_and(|kept| kept == fresh),
        "screenshots/{name} is stale: run screenshots/regenerate"
    );
}

#[test]
fn the_screenshots_are_current() {
    const WIDE: (u16, u16) = (120, 36);
    // Keys, and what must be on screen after them.
    type Steps = &'static [(&'static str, &'static str)];
    let shots: [(&str, &[&str], _, Steps); 7] = [
        (
            "dashboard",
            &["growing-town"],
            WIDE,
            &[("j", "▸Birth rate")],
        ),
        ("small", &["growing-town"], (80, 24), &[]),
        ("country", &["japan"], WIDE, &[("pjlll", "shifted by +0.3")]),
        ("ages", &["japan"], WIDE, &[("vv\tLLL", "Ages in 2055")]),
        ("needs", &["school-district"], WIDE, &[("vvv\tLll", "2037")]),
        ("odds", &["shrinking-town"], WIDE, &[("b", "Dies out")]),
        (
            "compare",
            &["shrinking-town", "--theme", "light"],
            (120, 26),
            &[("pjjjLLLLLVjk", "Side by side")],
        ),
    ];
    let home = Home::new();
    for (name, arguments, size, steps) in shots {
        let home = Home::new();
        let mut session = Session::start(&home.path(""), &[&[BINARY], arguments].concat(), size);
        session.sees("q quit");
        steps
            .iter()
            .for_each(|(keys, expected)| _ = session.press(keys).sees(expected));
        let scheme = if arguments.contains(&"light") {
            &LIGHT
        } else {
            &DARK
        };
        check(
            &format!("{name}.svg"),
            &svg(session.settle().screen(), scheme),
        );
    }
    // report.png is a browser's picture of this page.
    home.stdout(&["run", "school-district", "--output", "report.html"]);
    check("report.html", &home.read("report.html"));
}
