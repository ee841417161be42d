//! The words that stand for a sign, in any case.

/// How exports spell a missing value.
const MISSING: &[&str] = &["", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "\\n"];
const UNDECIDED: &[&str] = &["?", "unknown", "neutral"];
const POSITIVE: &[&str] =
    &["+", "positive", "pos", "trust", "friend", "friendly", "support", "true", "yes", "like"];
const NEGATIVE: &[&str] = &[
    "-", "negative", "neg", "distrust", "foe", "hostile", "enemy", "oppose", "false", "no",
    "dislike",
];

/// The stems of the verbs of gene networks, with their signs.
const STEMS: &[(&str, i8)] = &[
    ("activat", 1),
    ("stimulat", 1),
    ("induc", 1),
    ("enhanc", 1),
    ("increas", 1),
    ("promot", 1),
    ("upregulat", 1),
    ("positiveregulat", 1),
    ("positivelyregulat", 1),
    ("inhibit", -1),
    ("repress", -1),
    ("suppress", -1),
    ("inactivat", -1),
    ("deactivat", -1),
    ("decreas", -1),
    ("downregulat", -1),
    ("negativeregulat", -1),
    ("negativelyregulat", -1),
];
const ENDINGS: &[&str] = &["", "e", "s", "es", "ed", "ing", "ion", "tion", "or", "ory"];
/// What may follow the verb. Anything else, such as "inhibits repression", could turn its sign.
const OBJECTS: &[&str] = &[
    "",
    "activity",
    "expression",
    "transcription",
    "quantity",
    "quantitybyexpression",
    "quantitybyrepression",
    "quantitybystabilization",
    "quantitybydestabilization",
];

fn among(words: &[&str], text: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Whether `text` is a blank or a null.
pub fn is_missing(text: &str) -> bool {
    among(MISSING, text)
}

/// Whether `text` answers a question, so that its sign depends on what its column asks.
pub fn is_boolean(text: &str) -> bool {
    among(&["true", "false", "yes", "no"], text)
}

/// The sign of a phrase such as `Activation` or `down-regulates activity`.
fn regulation(text: &str) -> Option<i8> {
    let (mut letters, mut len) = ([0; 48], 0);
    for byte in text.bytes().filter(|byte| !matches!(byte, b' ' | b'-' | b'_')) {
        *letters.get_mut(len)? = byte.to_ascii_lowercase();
        len += 1;
    }
    let phrase = str::from_utf8(&letters[..len]).ok().filter(|_| !text.starts_with('-'))?;
    let (rest, sign) =
        STEMS.iter().find_map(|&(stem, sign)| Some((phrase.strip_prefix(stem)?, sign)))?;
    let mut objects = ENDINGS.iter().filter_map(|ending| rest.strip_prefix(ending));
    objects.any(|object| OBJECTS.contains(&object)).then_some(sign)
}

/// The sign that a word stands for, which is 0 if it says that the sign is unknown.
pub fn sign(text: &str) -> Option<i8> {
    if is_missing(text) || among(UNDECIDED, text) {
        Some(0)
    } else if among(POSITIVE, text) {
        Some(1)
    } else if among(NEGATIVE, text) {
        Some(-1)
    } else {
        regulation(text)
    }
}
