//! Splits text in any script into hashed words, stems and pairs of words, in one pass.
//!
//! Case is ignored. Where a script has no spaces between words, each character counts as a word,
//! and runs of two and three characters stand in for the real words. The classes of characters are
//! fixed ranges, so that a newer Unicode standard cannot change the hashes of a saved model.

/// A word's stem is this many characters from its start.
const STEM_LENGTH: usize = 4;
/// The start and the multiplier of the FNV-1a hash, which here takes a character at a time.
const FNV_START: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x0100_0000_01b3;

/// The part that a character plays in a text.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    Separator,
    /// Part of a word.
    Letter,
    /// Left out without ending the word, as an apostrophe is.
    Ignored,
    /// A word by itself, as an emoji is.
    Symbol,
    /// A character of a script in which spaces do not mark the words.
    Unspaced,
}

const fn ascii_class(byte: u8) -> Class {
    match byte {
        b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => Class::Letter,
        b'\'' => Class::Ignored,
        b'!' | b'?' | b'$' | b'%' | b'+' | b'@' | b'#' | b'(' | b')' => Class::Symbol,
        _ => Class::Separator,
    }
}

/// The class and the lower case of each ASCII character.
static ASCII: [(Class, u8); 128] = {
    let mut table = [(Class::Separator, 0); 128];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = (ascii_class(byte), byte.to_ascii_lowercase());
        byte += 1;
    }
    table
};

/// The class and the lower case of a character beyond ASCII.
fn classify(character: char) -> (Class, u32) {
    let code = u32::from(character);
    match code {
        // The full-width forms of ASCII.
        0xff01..=0xff5e => {
            let (class, lower) = ASCII[code as usize - 0xfee0];
            (class, lower.into())
        }
        // The soft hyphen, joiners, the curly apostrophe and variation selectors.
        0xad | 0x200c | 0x200d | 0x2019 | 0xfe00..=0xfe0f => (Class::Ignored, code),
        // Latin, Arabic, Indic, Tibetan, Ethiopic, general and East Asian punctuation.
        0x80..=0xbf
        | 0x60c
        | 0x61b
        | 0x6d4
        | 0x964
        | 0x965
        | 0xf0b..=0xf12
        | 0x1361..=0x1368
        | 0x2000..=0x206f
        | 0x3000..=0x3004
        | 0x3008..=0x301f
        | 0xfeff
        | 0xfffd => (Class::Separator, code),
        // The Arabic question mark, currencies, arrows, dingbats and emoji.
        0x61f | 0x20a0..=0x2bff | 0x1f000..=0x1faff => (Class::Symbol, code),
        // Thai, Lao, Myanmar, Khmer, Japanese, Chinese, and Korean, whose words take many endings.
        0xe00..=0xeff
        | 0x1000..=0x109f
        | 0x1780..=0x17ff
        | 0x2e80..=0x9fff
        | 0xac00..=0xd7af
        | 0xf900..=0xfaff
        | 0xff66..=0xff9f
        | 0x20000..=0x3ffff => (Class::Unspaced, code),
        _ => (Class::Letter, character.to_lowercase().next().map_or(code, u32::from)),
    }
}

/// The class, the lower case and the width in bytes of the character beyond ASCII that starts
/// `text`. A byte that is not UTF-8 is a separator.
fn decode(text: &[u8]) -> (Class, u32, usize) {
    let width = text[0].leading_ones() as usize;
    let valid = text.get(..width).and_then(|bytes| str::from_utf8(bytes).ok());
    match valid.and_then(|valid| valid.chars().next()).map(classify) {
        Some((class, lower)) => (class, lower, width),
        None => (Class::Separator, 0, 1),
    }
}

#[inline(always)]
fn extend(hash: u64, code: u32) -> u64 {
    (hash ^ u64::from(code)).wrapping_mul(FNV_PRIME)
}

/// The hash of `first` followed by `second`.
#[inline(always)]
pub(super) fn combine(first: u64, second: u64) -> u64 {
    (first.rotate_left(23).wrapping_mul(FNV_PRIME)).wrapping_add(second)
}

/// The hash of a whole cell, in which case matters.
pub(super) fn hash_bytes(cell: &[u8]) -> u64 {
    cell.iter().fold(!FNV_START, |hash, &byte| extend(hash, byte.into()))
}

/// The words that have ended so far.
struct Sequence<Emit> {
    emit: Emit,
    count: usize,
    last_word: u64,
    last_pair: u64,
}

impl<Emit: FnMut(u64)> Sequence<Emit> {
    #[inline(always)]
    fn push(&mut self, word: u64, with_triple: bool) {
        (self.emit)(word);
        let pair = combine(self.last_word, word);
        if self.count >= 1 {
            (self.emit)(pair);
        }
        if with_triple && self.count >= 2 {
            (self.emit)(combine(self.last_pair, word));
        }
        (self.last_word, self.last_pair) = (word, pair);
        self.count += 1;
    }

    /// Ends a run of `length` letters, which may be empty.
    #[inline(always)]
    fn push_letters(&mut self, word: u64, stem: u64, length: usize) {
        if length > STEM_LENGTH {
            (self.emit)(stem);
        }
        if length > 0 {
            self.push(word, false);
        }
    }
}

/// Gives `emit` the hash of each word, stem and pair of words, and returns the number of words.
#[inline(always)]
pub(super) fn tokenise(text: &[u8], emit: impl FnMut(u64)) -> usize {
    let mut words = Sequence { emit, count: 0, last_word: 0, last_pair: 0 };
    let (mut word, mut stem, mut length) = (FNV_START, 0, 0);
    let mut at = 0;
    while at < text.len() {
        let (class, code, width) = match ASCII.get(usize::from(text[at])) {
            Some(&(class, lower)) => (class, lower.into(), 1),
            None => decode(&text[at..]),
        };
        at += width;
        if class == Class::Letter {
            word = extend(word, code);
            length += 1;
            stem = std::hint::select_unpredictable(length == STEM_LENGTH, word, stem);
        } else if class != Class::Ignored {
            words.push_letters(word, stem, length);
            (word, length) = (FNV_START, 0);
            if class != Class::Separator {
                words.push(extend(FNV_START, code), class == Class::Unspaced);
            }
        }
    }
    words.push_letters(word, stem, length);
    words.count
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hashes(text: impl AsRef<[u8]>) -> Vec<u64> {
        let mut found = Vec::new();
        tokenise(text.as_ref(), |hash| found.push(hash));
        found
    }

    #[test]
    fn case_punctuation_and_width_do_not_matter() {
        assert_eq!(hashes("Don’t  PAY, Ёж"), hashes("dont pay ёж"));
        assert_eq!(hashes("ＯＫ！"), hashes("ok !"));
    }

    #[test]
    fn a_long_word_shares_its_stem_with_the_short_one() {
        assert!(hashes("scammers").contains(&hashes("scam")[0]));
    }

    #[test]
    fn a_chinese_word_is_found_inside_a_sentence() {
        let sentence = hashes("他是骗子啊");
        assert!(hashes("骗子").iter().all(|hash| sentence.contains(hash)));
    }

    #[test]
    fn vowel_signs_stay_inside_their_word() {
        assert_eq!(tokenise("बहुत अच्छा".as_bytes(), |_| ()), 2);
    }

    #[test]
    fn bytes_that_are_not_utf8_separate_words() {
        assert_eq!(hashes(b"a\xff\x80b\xe4\xb8"), hashes("a b"));
    }
}
