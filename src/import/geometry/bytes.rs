//! Binary data as tools write it into a cell of text.

/// In hexadecimal as from PostgreSQL, or with escapes as from Python (`b'\x01@'`) and DuckDB (`\x01@`).
pub fn parse(cell: &str) -> Option<Vec<u8>> {
    match cell.as_bytes() {
        [b'b', b'\'', escaped @ .., b'\''] | [b'b', b'"', escaped @ .., b'"'] => from_escapes(escaped),
        escaped @ [b'\\', b'x', digits @ ..] => from_hex(digits).or_else(|| from_escapes(escaped)),
        digits => from_hex(digits),
    }
}

fn from_hex(digits: &[u8]) -> Option<Vec<u8>> {
    let (pairs, []) = digits.as_chunks() else { return None };
    pairs.iter().map(|&[high, low]| byte_of(high, low)).collect()
}

fn from_escapes(mut text: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        let (byte, rest) = match text {
            [] => return Some(bytes),
            [b'\\', b'x', high, low, rest @ ..] => (byte_of(*high, *low)?, rest),
            [b'\\', b'n', rest @ ..] => (b'\n', rest),
            [b'\\', b'r', rest @ ..] => (b'\r', rest),
            [b'\\', b't', rest @ ..] => (b'\t', rest),
            [b'\\', plain, rest @ ..] | [plain, rest @ ..] => (*plain, rest),
        };
        bytes.push(byte);
        text = rest;
    }
}

fn byte_of(high: u8, low: u8) -> Option<u8> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    Some(digit(high)? << 4 | digit(low)?)
}
