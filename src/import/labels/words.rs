//! The vocabulary of population tables, in the languages that offices publish in. Words are
//! compared in lower case without accents.

use crate::analysis::figures::Measure;
use crate::base::text::fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sex {
    Male,
    Female,
    Both,
}

/// What a column of labels runs over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dimension {
    Year,
    /// A month or quarter.
    Season,
    Age,
    Sex,
    Area,
    Measure,
    Unit,
}

/// Words with a space between them.
pub(super) struct Words(pub &'static str);

impl Words {
    pub fn has(&self, word: &str) -> bool {
        self.0.split(' ').any(|known| known == word)
    }

    pub fn in_text(&self, folded: &str) -> bool {
        folded.split(' ').any(|word| self.has(word))
    }
}

const POPULATION: Words = Words(
    "population populations pop popest popestimate popn poptotal tpopulation residents \
     inhabitants headcount mye bevolkerung bevoelkerung bevolkerungsstand einwohner \
     einwohnerzahl poblacion habitantes habitants populacao popolazione residenti bevolking \
     inwoners befolkning folkmangd folkemengde vaesto ludnosc",
);
const BIRTHS: Words = Words(
    "births birth livebirths born lbirth geburten geborene lebendgeborene naissances nacimientos \
     nascimentos nati nascite geboorten levendgeborenen geboren nacidos fodda fodte urodzenia",
);
const DEATHS: Words = Words(
    "deaths death died sterbefalle sterbefaelle gestorbene deces defunciones muertes obitos \
     morti decessi sterfte overledenen doda dode zgony",
);
const MIGRATION: Words = Words(
    "migration migrants netmig netmigration cnmigrat wanderungssaldo migratoire migratorio \
     migracion migracao migratiesaldo",
);
const MALE: Words = Words(
    "m male males men man boys mannlich maennlich manner hommes homme masculin hombres hombre \
     varones homens masculino maschi mannen menn h mezczyzni popmale",
);
const FEMALE: Words = Words(
    "f female females women woman girls w weiblich frauen femmes femme feminin mujeres mujer \
     mulheres feminino femenino femmine vrouwen kvinnor kvinner kobiety popfemale",
);
pub(super) const TOTAL: Words = Words(
    "total totals tot t all both persons people everyone overall sum insgesamt gesamt zusammen \
     summe ensemble tous todos todas ambos totale totaal totalt ogolem",
);
/// Words that name a column of figures without saying of what.
pub(super) const VALUE: Words = Words(
    "value values obs observation count counts number n no figure figures anzahl wert valeur \
     valor valore nombre aantal size",
);
/// Words that add nothing to a heading.
pub(super) const FILLER: Words = Words(
    "of the in on at as by and de du des la le am im und en y x sexes sex sexos ages age aged \
     years year yr estimate estimates estimated est resident usual mid midyear end live net \
     saldo solde annual census jan january jul july june april dec december 1jan 1july st op \
     januari janvier enero januar au al el levend kinderen vivantes vivants vivi vivos registered",
);
/// Words that make a column something other than a count.
pub(super) const NOT_A_COUNT: Words = Words(
    "rate rates ratio percent percentage pct share per density change growth increase median \
     mean average index expectancy natural base km km2 sq households taux tasa dichte anteil \
     rank code id error margin",
);
pub(super) const UNIT: Words = Words(
    "k mn thous qian wan ren mil thousand thousands ths 000s 000 1000 1000s tausend tsd milliers \
     miles milhares migliaia million millions millionen millones",
);
const YEAR: Words = Words(
    "year years yr date time period jahr stichtag datum zeit annee an ano anno anio fecha \
     periodo periode perioden jaar ar rok vuosi tid",
);
pub(super) const AGE: Words = Words(
    "age ages aged agegrp agegroup agegrpstart alter altersjahre altersgruppe altersgruppen edad \
     edades idade eta leeftijd alder wiek",
);
const SEASON: Words = Words("month quarter qtr monat quartal mois trimestre mes");
/// Words that make a date something other than that of the figures.
const BIRTH_DATE: Words =
    Words("birth born naissance nacimiento nascita geburtsjahr jahrgang cohort");
const FILE_DATE: Words = Words("update updated published release released modified");
const SEX: Words = Words("sex sexes gender geschlecht sexe sexo sesso geslacht kon kjonn plec");
const AREA: Words = Words(
    "area areas name geo geography country county region state province district municipality \
     town city place location locality territory entity ward parish borough authority gemeinde \
     kreis land bundesland gebiet commune departement pays municipio provincia pais comune \
     gemeente kommun kommune iso iso2 iso3",
);
const MEASURE: Words = Words(
    "indicator indic measure variable component components series statistic statistics item \
     metric merkmal indicateur indicador",
);
const UNIT_COLUMN: Words = Words("unit units mult scalar multiplier einheit unite unidad");

pub(super) fn measure_word(word: &str) -> Option<Measure> {
    let lists = [
        (BIRTHS, Measure::Births),
        (DEATHS, Measure::Deaths),
        (MIGRATION, Measure::Migration),
        (POPULATION, Measure::Population),
    ];
    lists
        .into_iter()
        .find(|(words, _)| words.has(word))
        .map(|(_, measure)| measure)
}

pub(super) fn sex_word(word: &str) -> Option<Sex> {
    [(MALE, Sex::Male), (FEMALE, Sex::Female)]
        .into_iter()
        .find(|(words, _)| words.has(word))
        .map(|(_, sex)| sex)
}

/// `Total`, `All ages`, `Both sexes`.
pub fn is_total(label: &str) -> bool {
    let label = fold(label);
    let harmless = |word: &str| {
        TOTAL.has(word)
            || AGE.has(word)
            || FILLER.has(word)
            || POPULATION.has(word)
            || SEX.has(word)
            || ["grand", "les", "las", "los", "groups"].contains(&word)
    };
    TOTAL.in_text(&label) && label.split(' ').all(harmless)
}

pub fn sex(label: &str) -> Option<Sex> {
    let folded = fold(label);
    let mut named = folded
        .split(' ')
        .filter(|word| !SEX.has(word) && !POPULATION.has(word) && !TOTAL.has(word));
    match (named.next().map(sex_word), named.next()) {
        (Some(Some(sex)), None) => Some(sex),
        (Some(Some(_)), Some(_)) if MALE.in_text(&folded) && FEMALE.in_text(&folded) => {
            Some(Sex::Both)
        }
        _ => is_total(label).then_some(Sex::Both),
    }
}

/// What the column under this heading would run over, if it holds labels.
pub fn dimension(heading: &str) -> Option<Dimension> {
    let heading = fold(heading);
    let lists = [
        (AGE, Dimension::Age),
        (SEX, Dimension::Sex),
        (YEAR, Dimension::Year),
        (SEASON, Dimension::Season),
        (MEASURE, Dimension::Measure),
        (UNIT_COLUMN, Dimension::Unit),
        (AREA, Dimension::Area),
    ];
    // Run together, as in `CTYNAME` and `laname21`.
    let stem = heading.trim_end_matches(|c: char| c.is_ascii_digit());
    let named = || (stem.ends_with("name") || stem.ends_with("code")).then_some(Dimension::Area);
    lists
        .into_iter()
        .find(|(words, _)| words.in_text(&heading))
        .map(|(_, dimension)| dimension)
        .or_else(named)
}

/// Whether a column of dates like `cell` is `Year of birth` or `Last updated`.
pub fn is_other_date(heading: &str, cell: &str) -> bool {
    let heading = fold(heading);
    BIRTH_DATE.in_text(&heading) || (FILE_DATE.in_text(&heading) && !super::is_bare_year(cell))
}

/// The one sex and the one measure that a title is about, if it names just one. Short words are
/// passed over, for the sake of the Isle of Man and Death Valley.
pub fn subject(title: &str) -> (Option<Sex>, Option<Measure>) {
    fn only<T: PartialEq>(mut found: impl Iterator<Item = T>) -> Option<T> {
        found
            .next()
            .filter(|first| found.all(|other| other == *first))
    }
    let title = fold(title);
    let words = |shortest: usize| {
        title
            .split(' ')
            .filter(move |word| word.len() >= shortest || ["men", "pop"].contains(word))
    };
    (
        only(words(5).filter_map(sex_word)),
        only(words(6).filter_map(measure_word)),
    )
}

/// The power of ten that a title or unit says the figures are in.
pub fn scale(text: &str) -> Option<i32> {
    let lower = text.to_lowercase();
    let spaced = format!(" {} ", fold(text));
    let any = |phrases: &str| {
        phrases
            .split('|')
            .any(|phrase| spaced.contains(&format!(" {phrase} ")))
    };
    let marked = |marks: &str| {
        marks
            .split('|')
            .any(|mark| lower.contains(mark) || lower == mark.trim_matches(['(', ')']))
    };
    if any("per|pour|por|je") {
        None
    } else if any("millions|in million|million persons|millionen|millones|in mio")
        || marked("(million)|(mn)|百万")
        || spaced.ends_with(" million ")
    {
        Some(6)
    } else if marked("万人") {
        Some(4)
    } else if spaced.ends_with(" thousand ")
        || any(
            "thousands|in thousand|thousand persons|ths|thous|000s|1000s|in 1000|in 1 000|x \
             1000|x1000|x 1 000|1000 persons|1 000 persons|tausend|tsd|milliers|en miles|miles \
             de|milhares|migliaia",
        )
        || marked("(thousand)|(000)|(1000)|(1,000)|(1 000)|[1000]|'000|’000|(k)|(mil)|(miles)|千人")
    {
        Some(3)
    } else {
        None
    }
}

/// `KEN`, `E12000007`, `01001`: a code rather than a name.
pub fn is_code(label: &str) -> bool {
    let digits = label.bytes().filter(u8::is_ascii_digit).count();
    !label.contains(' ')
        && (digits >= 2
            || label.contains('_')
            || (label.len() <= 3
                && label
                    .bytes()
                    .all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())))
}
