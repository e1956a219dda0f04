//! Notes on a region as a whole.

use super::{Note, NoteKind};
use crate::analysis::Forecast;
use crate::base::format::{self, signed, whole};
use crate::base::text::some_of;
use crate::scenario::Case;

/// `uncontrolled` is where the areas would have ended without the control total.
pub fn about_region(forecast: &Forecast, uncontrolled: Option<f64>) -> Vec<Note> {
    let (areas, mut notes) = (forecast.areas(), Vec::new());
    if let Some(alone) = uncontrolled {
        let end = forecast.trajectory(Case::Expected).last();
        let (year, by) = (end.year, signed(whole(end.population - alone)));
        let statement = format!(
            "Migration is adjusted to meet the control total: by {year} that is {by} on the {} \
             that the areas give alone.",
            whole(alone)
        );
        notes.push(Note::new(NoteKind::Controlled, statement));
    }
    let count = format::count(areas.len(), "area");
    notes.push(Note::new(
        NoteKind::SumOfAreas,
        format!(
            "This is the sum of {count}, each \
         projected on its own. Nobody moves from one to another."
        ),
    ));
    let doubtful: Vec<&str> = areas
        .iter()
        .filter(|area| area.notes.iter().any(Note::is_warning))
        .map(|area| area.name())
        .collect();
    if !doubtful.is_empty() {
        notes.push(Note::new(
            NoteKind::AreasInDoubt,
            format!(
                "These areas have warnings of their own: {}.",
                some_of(&doubtful)
            ),
        ));
    }
    notes
}
