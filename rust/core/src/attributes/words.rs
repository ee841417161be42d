//! Splits text in any script into hashed words, stems and pairs of words, in one pass.
//!
//! Case is ignored. Where a script has no spaces between words, each character counts as a word,
//! and runs of two and three characters stand in for the real words. The classes of characters are
//! fixed ranges, so that a newer Unicode standard cannot change the hashes of a saved model.

/// A word's stem is this many characters from its start.
const STEM_LENGTH: usize = 4;
/// An odd number whose bits look random.
const MULTIPLIER: u64 = 0xbf58_476d_1ce4_e5b9;
/// A byte of 1 in each of eight places.
const ONES: u64 = 0x0101_0101_0101_0101;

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

/// A key for `first` followed by `second`.
#[inline(always)]
pub(super) fn combine(first: u64, second: u64) -> u64 {
    (first ^ MULTIPLIER).wrapping_mul(MULTIPLIER).rotate_left(29).wrapping_add(second)
}

/// A key for a whole cell, in which case matters.
pub(super) fn hash_bytes(cell: &[u8]) -> u64 {
    cell.iter().fold(ONES, |hash, &byte| combine(hash, byte.into()))
}

/// A run of letters. The key of up to eight ASCII letters is simply their bytes.
#[derive(Clone, Copy, Default)]
struct Word {
    key: u64,
    /// The key of its first [`STEM_LENGTH`] letters.
    stem: u64,
    length: usize,
}

impl Word {
    #[inline(always)]
    fn push(&mut self, letter: u32) {
        let place = (self.length % 8) as u32;
        if place == 0 && self.length > 0 {
            self.key = combine(self.key, 0);
        }
        self.key = self.key.wrapping_add(u64::from(letter).rotate_left(8 * place));
        self.length += 1;
        if self.length <= STEM_LENGTH {
            self.stem = self.key;
        }
    }

    /// The ASCII letters and digits from `at` on, up to eight, as `push` would gather them.
    ///
    /// All eight bytes are tested at once, which spares a mispredicted branch at each word's end.
    #[inline(always)]
    fn ascii_prefix(text: &[u8], at: usize) -> Self {
        let start = at.min(text.len().saturating_sub(8));
        let Some(&bytes) = text[start..].first_chunk() else { return Self::default() };
        let bytes = u64::from_le_bytes(bytes) >> (8 * (at - start));
        let (plain, lower) = (bytes & (0x7f * ONES), (bytes | (0x20 * ONES)) & (0x7f * ONES));
        // The top bit of each byte of the result says whether that byte is in the range.
        let within = |bytes: u64, first: u8, last: u8| {
            (bytes + u64::from(0x80 - first) * ONES) & !(bytes + u64::from(0x7f - last) * ONES)
        };
        let is_letter = (within(lower, b'a', b'z') | within(plain, b'0', b'9')) & !bytes;
        let length = (!is_letter & (0x80 * ONES)).trailing_zeros() / 8;
        let key = lower & !u64::MAX.unbounded_shl(8 * length);
        Self { key, stem: key & ((1 << (8 * STEM_LENGTH)) - 1), length: length as usize }
    }
}

/// Writes the keys that each further word of a text brings.
struct Keys<'a> {
    room: &'a mut [u64],
    n_keys: usize,
    n_words: usize,
    last_word: u64,
    last_pair: u64,
}

impl Keys<'_> {
    /// Writing first and counting afterwards needs no branch.
    #[inline(always)]
    fn write_if(&mut self, is_wanted: bool, key: u64) {
        self.room[self.n_keys] = key;
        self.n_keys += usize::from(is_wanted);
    }

    #[inline(always)]
    fn push(&mut self, word: u64) {
        let pair = combine(self.last_word, word);
        self.write_if(true, word);
        self.write_if(self.n_words >= 1, pair);
        (self.last_word, self.last_pair) = (word, pair);
        self.n_words += 1;
    }

    #[inline(always)]
    fn push_word(&mut self, word: Word) {
        if word.length > 0 {
            self.write_if(word.length > STEM_LENGTH, word.stem);
            self.push(word.key);
        }
    }

    fn push_unspaced(&mut self, character: u64) {
        self.write_if(self.n_words >= 2, combine(self.last_pair, character));
        self.push(character);
    }
}

/// The keys of the words, stems and pairs of words of `text`, and the number of its words.
///
/// The keys are written to `room`, which can be used again for the next text.
#[inline(always)]
pub(super) fn tokenise<'a>(text: &[u8], room: &'a mut Vec<u64>) -> (&'a mut [u64], usize) {
    // No byte brings more than two keys.
    if room.len() < 2 * text.len() + 2 {
        room.resize(2 * text.len() + 2, 0);
    }
    let mut keys = Keys { room, n_keys: 0, n_words: 0, last_word: 0, last_pair: 0 };
    let mut at = 0;
    while at < text.len() {
        let mut word = Word::ascii_prefix(text, at);
        at += word.length;
        let mut ending = (Class::Separator, 0);
        while let Some(&byte) = text.get(at) {
            let (class, code, width) = match ASCII.get(usize::from(byte)) {
                _ if byte == b' ' => (Class::Separator, 0, 1),
                Some(&(class, lower)) => (class, lower.into(), 1),
                None => decode(&text[at..]),
            };
            at += width;
            if class == Class::Letter {
                word.push(code);
            } else if class != Class::Ignored {
                ending = (class, code);
                break;
            }
        }
        keys.push_word(word);
        // The upper bits keep a lone character apart from the short ASCII word with the same bytes.
        let character = !u64::from(ending.1);
        match ending.0 {
            Class::Symbol => keys.push(character),
            Class::Unspaced => keys.push_unspaced(character),
            _ => {}
        }
    }
    let Keys { n_keys, n_words, .. } = keys;
    (&mut room[..n_keys], n_words)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hashes(text: impl AsRef<[u8]>) -> Vec<u64> {
        tokenise(text.as_ref(), &mut Vec::new()).0.to_vec()
    }

    #[test]
    fn eight_bytes_at_once_give_the_same_word_as_one_at_a_time() {
        for (byte, place) in (0..=255).flat_map(|byte| (0..12).map(move |place| (byte, place))) {
            let mut text = *b"Az09aZbcdefg";
            text[place] = byte;
            for at in 0..text.len() {
                let mut slow = Word::default();
                let letters =
                    text[at..].iter().take(8).take_while(|byte| byte.is_ascii_alphanumeric());
                letters.for_each(|letter| slow.push(letter.to_ascii_lowercase().into()));
                let fast = Word::ascii_prefix(&text, at);
                assert_eq!((fast.key, fast.stem, fast.length), (slow.key, slow.stem, slow.length));
            }
        }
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
        assert_eq!(tokenise("बहुत अच्छा".as_bytes(), &mut Vec::new()).1, 2);
    }

    #[test]
    fn bytes_that_are_not_utf8_separate_words() {
        assert_eq!(hashes(b"a\xff\x80b\xe4\xb8"), hashes("a b"));
    }
}
