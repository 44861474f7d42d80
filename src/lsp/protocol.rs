//! The parts of the protocol that several features share, and what each side says it can do.

use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::tokens;

/// The result of a request.
pub(super) type Reply<T = Value> = Result<T, Refusal>;

/// Why a request has no result.
pub(super) struct Refusal {
    pub code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, message }
    }

    /// The request makes no sense.
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::InvalidParams, message)
    }

    /// The answer would be about an older version.
    pub fn outdated() -> Self {
        Self::new(ErrorCode::ContentModified, "the document has changed")
    }

    /// The request makes sense, and can't be met.
    pub fn failed(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::RequestFailed, message)
    }
}

/// The parameter at `path`, such as `/textDocument/uri`.
pub(super) fn parameter<T: DeserializeOwned>(params: &Value, path: &str) -> Reply<T> {
    T::deserialize(params.pointer(path).unwrap_or(&Value::Null))
        .map_err(|error| Refusal::invalid(format!("in `params{path}`: {error}")))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Range {
    pub start: Position,
    pub end: Position,
}

/// What the client can do.
#[derive(Clone, Copy)]
pub(super) struct Client {
    /// Whether columns count bytes, and not UTF-16 code units.
    pub utf8: bool,
    pub markdown: bool,
    pub snippets: bool,
    pub nested_symbols: bool,
    pub refreshes_hints: bool,
}

impl Client {
    /// Reads the parameters of `initialize`.
    pub fn new(params: &Value) -> Self {
        let stated = |path: &str| params["capabilities"].pointer(path);
        let has = |path| stated(path).is_some_and(|flag| flag == true);
        let lists = |path, item: &str| {
            let list = stated(path).and_then(Value::as_array);
            list.is_some_and(|list| list.iter().any(|listed| listed == item))
        };
        Self {
            utf8: lists("/general/positionEncodings", "utf-8"),
            markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
        }
    }

    /// The result of `initialize`.
    pub fn greeting(self) -> Value {
        const INCREMENTAL: u8 = 2;
        json!({
            "serverInfo": { "name": "pertc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": if self.utf8 { "utf-8" } else { "utf-16" },
                "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
                "completionProvider": { "triggerCharacters": ["`"] },
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": { "prepareProvider": true },
                "documentSymbolProvider": true,
                "documentFormattingProvider": true,
                "hoverProvider": true,
                "inlayHintProvider": true,
                "semanticTokensProvider": { "legend": tokens::legend(), "full": true },
            },
        })
    }
}
