//! Numbers as people and offices write them, whichever marks they use.

/// The digits as Rust reads them, if they are well formed with `decimal` as the decimal mark. The
/// other mark, spaces or apostrophes may group thousands.
pub fn canonical(text: &str, decimal: char) -> Option<String> {
    let text = text.trim();
    let (sign, text) = match text.strip_prefix(['-', '−', '–', '—', '‐', '‑', '‒', '－'])
    {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let text = text.trim_start();
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<&str> = whole
        .split(|c: char| c.is_whitespace() || ",.'’_".contains(c))
        .collect();
    let well_grouped = match &groups[..] {
        [first, middle @ .., last] => {
            // South Asian grouping is in twos above the thousands: 12,34,567.
            let even =
                |size: usize| first.len() <= size && middle.iter().all(|group| group.len() == size);
            let marks = [',', '.']
                .iter()
                .filter(|mark| whole.contains(**mark))
                .count();
            let mixed = marks > 0 && whole.contains(char::is_whitespace);
            !first.is_empty()
                && !first.starts_with('0')
                && last.len() == 3
                && (even(3) || even(2))
                && !mixed
        }
        _ => whole.len() + fraction.len() > 0,
    };
    (well_grouped && groups.iter().all(|group| digits(group)) && digits(fraction))
        .then(|| format!("{sign}0{}.{fraction}0", groups.concat()))
}

/// The number times ten to the power `shift`, read with `decimal` as the decimal mark. Shifting
/// the digits rather than multiplying keeps `1.1k` exactly 1,100.
pub fn read(text: &str, decimal: char, shift: i32) -> Option<f64> {
    let (digits, exponent) = match text.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, i32::from(exponent.trim().parse::<i16>().ok()?)),
        None => (text, 0),
    };
    let value: f64 = format!("{}e{}", canonical(digits, decimal)?, exponent + shift)
        .parse()
        .ok()?;
    value.is_finite().then_some(value + 0.0)
}
