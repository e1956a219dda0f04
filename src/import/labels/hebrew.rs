//! The few Hebrew words that population tables are headed with. Spelled in Latin letters they lose
//! their vowels, and pass for other languages' initials.

const WORDS: [(&str, &str); 14] = [
    (
        "population",
        "אוכלוסייה אוכלוסיה האוכלוסייה אוכלוסיית תושבים",
    ),
    ("total", "סך הכל הכול סהכ"),
    ("male", "זכרים גברים"),
    ("female", "נקבות נשים"),
    ("sex", "מין"),
    ("age", "גיל"),
    ("year", "שנה שנת"),
    ("founded", "ייסוד יסוד"),
    ("name", "שם"),
    ("code", "סמל"),
    ("locality", "יישוב ישוב"),
    ("district", "מחוז נפה"),
    ("status", "מעמד"),
    ("religion", "דת"),
];

fn is_hebrew(c: char) -> bool {
    ('\u{05D0}'..='\u{05EA}').contains(&c)
}

pub(super) fn in_english(text: String) -> String {
    if !text.contains(is_hebrew) {
        return text;
    }
    let chars: Vec<char> = text.chars().filter(|c| !"\"״".contains(*c)).collect();
    let translated = |run: &[char]| {
        let word: String = run.iter().collect();
        match WORDS
            .iter()
            .find(|(_, spellings)| spellings.split(' ').any(|own| own == word))
        {
            Some((meaning, _)) => format!(" {meaning} "),
            None if is_hebrew(run[0]) => {
                deunicode::deunicode(&word).replace(|c: char| !c.is_ascii_alphabetic(), "") + "x"
            }
            None => word,
        }
    };
    chars
        .chunk_by(|a, b| is_hebrew(*a) == is_hebrew(*b))
        .map(translated)
        .collect()
}
