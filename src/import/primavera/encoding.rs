//! The code page of an XER file, which declares none.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::syntax::guess_encoding;

/// `None` unless these `bytes` are an XER file in a code page.
///
/// Every export lists currency signs, which pass for letters of other alphabets, so the guess
/// leaves that table out.
pub(in crate::import) fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    if !bytes.starts_with(b"ERMHDR") || str::from_utf8(bytes).is_ok() {
        return None;
    }
    let (mut words, mut is_currency) = (Vec::new(), false);
    for line in bytes.split_inclusive(|&it| it == b'\n') {
        if line.starts_with(b"%T") {
            is_currency = line.starts_with(b"%T\tCURRTYPE");
        } else if !is_currency && !line.is_ascii() {
            words.extend(line);
        }
    }
    let guess = Some(guess_encoding(&words)).filter(|&it| it != UTF_8);
    Some(guess.unwrap_or(WINDOWS_1252))
}
