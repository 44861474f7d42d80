//! Takes messages off the stream. A malformed one gets an answer, and the next is read as usual.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use super::protocol::Refusal;
use crate::MAX_SOURCE_BYTES;

/// Room for the largest model, were every byte of it escaped.
const LONGEST_BODY: u64 = 8 * MAX_SOURCE_BYTES as u64;
const LONGEST_HEADER: u64 = 1024;

/// A message that is neither a request, a notification nor a response.
pub(super) struct Malformed {
    /// Null if none could be made out.
    id: Value,
    refusal: Refusal,
}

/// The next message; `None` at the end of the input. After an error there is no finding the next.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Message, Malformed>>> {
    let Some(length) = content_length(input)? else {
        return Ok(None);
    };
    let mut body = Vec::new();
    let mut rest = input.take(length);
    match length <= LONGEST_BODY {
        true => drop(rest.read_to_end(&mut body)?),
        false => drop(io::copy(&mut rest, &mut io::sink())?),
    }
    Ok(match rest.limit() {
        0 if length > LONGEST_BODY => Some(Err(Malformed {
            id: Value::Null,
            refusal: Refusal::new(ErrorCode::InvalidRequest, "the message is too long"),
        })),
        0 => Some(decode(&String::from_utf8_lossy(&body))),
        _ => None,
    })
}

fn content_length(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let broken = || io::Error::new(ErrorKind::InvalidData, "expected a `Content-Length` header");
    let mut length = None;
    loop {
        let mut line = String::new();
        if input.take(LONGEST_HEADER).read_line(&mut line)? == 0 {
            return Ok(None);
        }
        if line.trim().is_empty() {
            return length.map(Some).ok_or_else(broken);
        }
        let (name, value) = line.split_once(':').ok_or_else(broken)?;
        if name.eq_ignore_ascii_case("content-length") {
            length = value.trim().parse().ok();
        }
    }
}

fn decode(body: &str) -> Result<Message, Malformed> {
    let malformed = |id, code, error: serde_json::Error| Malformed {
        id,
        refusal: Refusal::new(code, error.to_string()),
    };
    let value: Value = serde_json::from_str(body)
        .map_err(|error| malformed(Value::Null, ErrorCode::ParseError, error))?;
    let id = value.get("id").cloned();
    let is_response = value.get("result").or(value.get("error")).is_some();
    let message = match id {
        None => serde_json::from_value(value).map(Message::Notification),
        Some(_) if is_response => serde_json::from_value(value).map(Message::Response),
        Some(_) => serde_json::from_value(value).map(Message::Request),
    };
    let id = id.filter(|id| !is_response && (id.is_number() || id.is_string()));
    message.map_err(|error| malformed(id.unwrap_or_default(), ErrorCode::InvalidRequest, error))
}

impl Malformed {
    /// Writes the error response, whose id may be one that a [`Message`] can't hold.
    pub fn answer(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({ "code": self.refusal.code as i32, "message": self.refusal.message });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}
