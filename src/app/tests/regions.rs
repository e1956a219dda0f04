//! A region in the dashboard.

use super::*;
use crate::scenario::{Case, Key};

fn names(app: &App) -> Vec<&str> {
    let order = app.state.area_list.order.iter();
    order
        .map(|area| app.state.whole.areas()[*area].name())
        .collect()
}

#[test]
fn areas_are_sorted_filtered_and_drawn_together() {
    let mut app = open("county");
    assert_eq!((names(&app)[0], names(&app)[5]), ("Larkhill", "Millbrook"));
    app.press("<space><down><space>")
        .sees("Marked areas, 2025 = 100");
    insta::assert_snapshot!(app.screen_at(80, 24));
    app.press("hhh");
    assert_eq!(names(&app)[..2], ["Riverside", "Oakfield"]);
    assert_eq!(names(app.press("rMill")), ["Millbrook"]);
    assert_eq!(
        names(app.press("<esc>/l")),
        ["Larkhill", "Saltmarsh", "Millbrook", "Oakfield"]
    );
}

#[test]
fn editing_an_area_recomputes_only_that_area_and_esc_returns() {
    let mut app = open("county");
    let before = app.state.whole.clone();
    app.press("pRiver<enter>")
        .sees("Marlow County › Riverside")
        .press("j8<enter>");
    assert_eq!(app.projected_population(), 57_500.0);
    app.sees("-7,720 vs pin");
    let kept = app
        .state
        .whole
        .areas()
        .iter()
        .zip(before.areas())
        .filter(|(new, old)| Arc::ptr_eq(new, old));
    assert_eq!(kept.count(), 5);

    // Reset, it has the county's birth rate.
    app.press("r");
    assert_eq!(
        app.state.scenario().number(Key::BirthRate.top()),
        Some(10.5)
    );
    app.press("<esc>").sees("Areas · Expected").press("uu");
    assert!(!app.state.is_unsaved());
}

#[test]
fn a_shared_edit_of_many_areas_is_pending_until_it_is_worked_out() {
    let rows: String = (1..=20)
        .map(|n| format!("Ward {n}\t{0}\t{0}\n", 100 * n))
        .collect();
    let mut app = riverside();
    app.send(Action::Paste(format!(
        "Ward\t2023\t2024\n{rows}Total\t21000\t21000\n"
    )));
    app.press("<up><enter>")
        .sees("the parts add up to 1 total")
        .press("<esc>");
    assert_eq!(
        (names(&app).len(), app.state.trajectory().first().population),
        (20, 21_000.0)
    );

    app.is_slow = true;
    app.press("v:years<enter>ll").sees("Working…");
    assert_eq!(app.state.forecast.years().1, 2054);
    app.finish_projecting();
    assert_eq!(
        app.state.whole.areas()[7]
            .trajectory(Case::Expected)
            .last()
            .year,
        2056
    );
}

#[test]
fn ticked_areas_make_a_region() {
    let mut app = riverside();
    app.send(Action::Paste(
        "Town\t2023\t2024\nAsh\t50\t51\nElm\t70\t70\nOak\t90\t93\n".to_owned(),
    ));
    app.press("ash+oak+")
        .sees("The 2 ticked areas")
        .press("<enter><esc>");
    assert_eq!(names(&app), ["Oak", "Ash"]);
}
