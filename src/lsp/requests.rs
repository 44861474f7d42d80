//! Reads the parameters of each request about a document, and passes it to its feature.

use std::collections::BTreeMap;

use lsp_server::ErrorCode;
use serde_json::Value;

use super::document::Document;
use super::protocol::{Client, Refusal, Reply, parameter};
use super::{completion, diagnostics, formatting, hover, names, outline, rename, tokens};
use crate::syntax::refusal;

type Handler = fn(&Document, &Value, Client) -> Reply;

pub(super) fn handler(method: &str) -> Reply<Handler> {
    Ok(match method.strip_prefix("textDocument/") {
        Some("codeAction") => |document, params, _| {
            let span = document.text.span(parameter(params, "/range")?)?;
            let kinds: Option<Vec<String>> = parameter(params, "/context/only")?;
            Ok(diagnostics::fixes(document, span, kinds.as_deref()))
        },
        Some("completion") => |document, params, client| {
            let cursor = cursor(document, params)?;
            Ok(completion::at(document, cursor, client))
        },
        Some("definition") => {
            |document, params, _| Ok(names::definition(document, cursor(document, params)?))
        }
        Some("references") => |document, params, _| {
            let all: Option<bool> = parameter(params, "/context/includeDeclaration")?;
            let cursor = cursor(document, params)?;
            Ok(names::references(document, cursor, all.unwrap_or(true)))
        },
        Some("prepareRename") => {
            |document, params, _| rename::prepare(document, cursor(document, params)?)
        }
        Some("rename") => |document, params, _| {
            let name: String = parameter(params, "/newName")?;
            rename::rename(document, cursor(document, params)?, &name)
        },
        Some("hover") => {
            |document, params, client| Ok(hover::at(document, cursor(document, params)?, client))
        }
        Some("formatting") => |document, _, _| Ok(formatting::edits(document)),
        Some("documentSymbol") => |document, _, client| Ok(outline::symbols(document, client)),
        Some("semanticTokens/full") => |document, _, _| Ok(tokens::all(document)),
        _ => {
            let message = format!("there is no method `{method}`");
            return Err(Refusal::new(ErrorCode::MethodNotFound, message));
        }
    })
}

/// The document that a request is about, if it is open and could be a model.
pub(super) fn document<'a>(
    open: &'a mut BTreeMap<String, Document>,
    params: &Value,
) -> Reply<&'a mut Document> {
    let uri: String = parameter(params, "/textDocument/uri")?;
    let Some(document) = open.get_mut(&uri) else {
        return Err(Refusal::invalid(format!("{uri} is not open")));
    };
    match refusal(document.source()) {
        Some(error) => Err(Refusal::failed(error.message())),
        None => Ok(document),
    }
}

fn cursor(document: &Document, params: &Value) -> Reply<usize> {
    document.text.offset(parameter(params, "/position")?)
}
