//! The order of `-V`. A name is words and numbers in turn, and its suffixes, such as `.tar.gz`, only break ties.

use super::collation::Collated;

/// The bytes that end a word, and that go before a sign, which is after every letter. Only `~` is before an end.
const END: u8 = 1;
const SIGN: u8 = 0xff;

pub fn collate(name: &[u8], collated: &mut Collated<'_>) {
    collated.push(&[match name {
        b"" => 0,
        b"." => 1,
        b".." => 2,
        [b'.', ..] => 3,
        _ => 4,
    }]);
    collate_parts(without_suffixes(name), collated);
    collate_parts(name, collated);
}

/// A suffix is a point, a letter or `~`, and more of those or digits.
fn without_suffixes(mut name: &[u8]) -> &[u8] {
    loop {
        let point = name.iter().rposition(|&byte| !byte.is_ascii_alphanumeric() && byte != b'~');
        match point.map(|point| name.split_at(point)) {
            Some((stem, [b'.', first, ..])) if !first.is_ascii_digit() => name = stem,
            _ => return name,
        }
    }
}

fn collate_parts(mut name: &[u8], collated: &mut Collated<'_>) {
    loop {
        while let Some(&byte) = name.first().filter(|byte| !byte.is_ascii_digit()) {
            match byte {
                b'~' => collated.push(&[0]),
                b'A'..=b'Z' | b'a'..=b'z' => collated.push(&[byte]),
                _ => collated.push(&[SIGN, byte]),
            }
            name = &name[1..];
        }
        name = &name[name.iter().take_while(|&&byte| byte == b'0').count()..];
        let (digits, rest) = name.split_at(name.iter().take_while(|byte| byte.is_ascii_digit()).count());
        // A longer number is greater.
        collated.push(&[END]);
        (0..digits.len() / 255).for_each(|_| collated.push(&[255]));
        collated.push(&[(digits.len() % 255) as u8]);
        collated.push(digits);
        name = rest;
        if name.is_empty() {
            return collated.push(&[END]);
        }
    }
}
