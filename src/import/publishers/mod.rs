//! What is known of particular publishers. Nothing else in import goes by who made a file: this
//! is put into a Reading as plain roles and meanings, which a user can overrule.

pub mod census_bureau;
pub mod codes;
pub mod sdmx;

use super::reading::Role;

/// Taiwan's years count from this one.
const MINGUO_ERA: i32 = 1911;

/// The year that a cell under this heading stands for, if Taiwan's offices wrote it.
pub fn minguo_year(heading: &str, cell: &str) -> Option<i32> {
    let is_headed = ["統計年", "民國", "yyy"]
        .iter()
        .any(|word| heading.contains(word));
    let year = cell.parse::<i32>().ok()?;
    (is_headed && (35..200).contains(&year)).then_some(year + MINGUO_ERA)
}

/// Labels that some publisher gives a meaning of its own in a column with this role.
pub fn meanings(role: &Role) -> &'static [(&'static str, &'static str)] {
    match role {
        Role::Age => &census_bureau::ALL_AGES,
        Role::Measure => &sdmx::EUROSTAT_MEASURES,
        _ => &[],
    }
}
