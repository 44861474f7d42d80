//! The life of a session: which message is handled when, and which documents are open.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Receiver;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use super::document::Document;
use super::hints::{self, Hints, Solved, Solver};
use super::protocol::{Client, Refusal, Reply, parameter};
use super::text::Text;
use super::wire::Malformed;
use super::{diagnostics, requests};
use crate::diagnostic::Span;
use crate::model::Cache;

const CHANGE: &str = "textDocument/didChange";

/// What the other threads tell the server.
pub(super) enum Event {
    Message(Message),
    Malformed(Malformed),
    Solved(Box<Solved>),
    /// There is no more input.
    End(io::Result<()>),
}

pub(super) struct Server<W> {
    output: W,
    solver: Solver,
    /// Known from `initialize` on.
    client: Option<Client>,
    is_shut_down: bool,
    documents: BTreeMap<String, Document>,
    /// What has come in and is not yet handled.
    queue: VecDeque<Event>,
    /// The requests for hints that wait for the solver, each with its document and range.
    held: Vec<(RequestId, String, Span)>,
    requests_sent: i32,
}

impl<W: Write> Server<W> {
    pub fn new(output: W, solver: Solver) -> Self {
        Self {
            output,
            solver,
            client: None,
            is_shut_down: false,
            documents: BTreeMap::new(),
            queue: VecDeque::new(),
            held: Vec::new(),
            requests_sent: 0,
        }
    }

    /// Handles events to the end of the session. Gives whether there was a `shutdown`.
    pub fn run(mut self, events: &Receiver<Event>) -> io::Result<bool> {
        loop {
            events.try_iter().try_for_each(|it| self.enqueue(it))?;
            self.publish()?;
            match self.queue.pop_front() {
                None => self.enqueue(events.recv().unwrap_or(Event::End(Ok(()))))?,
                Some(Event::Message(Message::Request(request))) => self.request(request)?,
                Some(Event::Message(Message::Notification(note))) if note.method == "exit" => break,
                Some(Event::Message(Message::Notification(note))) => self.notification(&note)?,
                Some(Event::Message(Message::Response(_))) => {}
                Some(Event::Malformed(malformed)) => malformed.answer(&mut self.output)?,
                Some(Event::Solved(solved)) => self.solved(*solved)?,
                Some(Event::End(result)) => return result.map(|()| self.is_shut_down),
            }
        }
        Ok(self.is_shut_down)
    }

    /// A cancellation jumps the queue, or it would come too late to save any work.
    fn enqueue(&mut self, event: Event) -> io::Result<()> {
        let id: RequestId = match &event {
            Event::Message(Message::Notification(note)) if note.method == "$/cancelRequest" => {
                match parameter(&note.params, "/id") {
                    Ok(id) => id,
                    Err(_) => return Ok(()),
                }
            }
            _ => {
                self.queue.push_back(event);
                return Ok(());
            }
        };
        let waiting = self.queue.len() + self.held.len();
        self.queue
            .retain(|it| !matches!(it, Event::Message(Message::Request(it)) if it.id == id));
        self.held.retain(|(held, ..)| *held != id);
        if self.queue.len() + self.held.len() == waiting {
            return Ok(());
        }
        let cancelled = Refusal::new(ErrorCode::RequestCanceled, "the request was cancelled");
        self.reply(id, Err(cancelled))
    }

    /// Checks the documents that have changed, but not while more changes to them are waiting.
    fn publish(&mut self) -> io::Result<()> {
        let mut reports = Vec::new();
        for document in self.documents.values_mut() {
            if !document.is_published && !is_outdated(document, &self.queue) {
                document.is_published = true;
                reports.push(guarded(|| Ok(diagnostics::report(document))));
            }
        }
        reports.into_iter().try_for_each(|report| match report {
            Ok(report) => self.notify(diagnostics::PUBLISH, report),
            Err(refusal) => self.complain(&refusal.message),
        })
    }

    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let refuse = |code, message| Err(Refusal::new(code, message));
        let reply = match (method.as_str(), self.client) {
            _ if self.is_shut_down => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            ("initialize", None) => Ok(self.client.insert(Client::new(&params)).greeting()),
            ("initialize", _) => refuse(ErrorCode::InvalidRequest, "`initialize` comes only once"),
            (_, None) => refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first"),
            ("shutdown", _) => {
                self.is_shut_down = true;
                let open: Vec<_> = self.documents.keys().cloned().collect();
                open.iter().try_for_each(|uri| self.forget(uri).map(drop))?;
                Ok(Value::Null)
            }
            ("textDocument/inlayHint", Some(client)) => {
                match guarded(|| self.hints(&id, &params, client)).transpose() {
                    Some(reply) => reply,
                    None => return Ok(()),
                }
            }
            (method, Some(client)) => guarded(|| {
                let handler = requests::handler(method)?;
                let document = requests::document(&mut self.documents, &params)?;
                handler(document, &params, client)
            }),
        };
        self.reply(id, reply)
    }

    /// The hints that are known. A client that can't be told to ask again waits for the solver.
    fn hints(&mut self, id: &RequestId, params: &Value, client: Client) -> Reply<Option<Value>> {
        let document = requests::document(&mut self.documents, params)?;
        let span = document.text.span(parameter(params, "/range")?)?;
        if is_outdated(document, &self.queue) {
            return Err(Refusal::outdated());
        }
        self.solver.ask(document);
        if matches!(document.hints, Hints::Solving(_)) && !client.refreshes_hints {
            self.held.push((id.clone(), document.uri.clone(), span));
            return Ok(None);
        }
        Ok(Some(hints::within(document, span)))
    }

    fn solved(&mut self, solved: Solved) -> io::Result<()> {
        let Some(document) = self.documents.values_mut().find(|it| solved.is_for(it)) else {
            return Ok(());
        };
        solved.deliver(document);
        let waiting = self.held.extract_if(.., |(_, uri, _)| *uri == document.uri);
        let replies: Vec<_> = waiting
            .map(|(id, _, span)| (id, hints::within(document, span)))
            .collect();
        (replies.into_iter()).try_for_each(|(id, hints)| self.reply(id, Ok(hints)))?;
        if self.client.is_some_and(|client| client.refreshes_hints) {
            self.requests_sent = self.requests_sent.wrapping_add(1);
            let method = "workspace/inlayHint/refresh".to_owned();
            self.send(Request::new(self.requests_sent.into(), method, ()))?;
        }
        Ok(())
    }

    fn notification(&mut self, Notification { method, params }: &Notification) -> io::Result<()> {
        let client = self.client.filter(|_| !self.is_shut_down);
        let uri = parameter::<String>(params, "/textDocument/uri").ok();
        let Some((client, uri)) = client.zip(uri) else {
            return Ok(());
        };
        let (text, cache) = match method.as_str() {
            "textDocument/didOpen" => {
                self.forget(&uri)?;
                let source = parameter(params, "/textDocument/text");
                let text = source.map(|source| Text::new(source, client.utf8));
                (text, Cache::for_editing())
            }
            CHANGE => match self.forget(&uri)? {
                Some(old) => (old.text.changed(params), old.cache.into_inner()),
                None => return Ok(()),
            },
            "textDocument/didClose" => return self.close(&uri),
            _ => return Ok(()),
        };
        match text {
            Ok(text) => {
                let version = parameter(params, "/textDocument/version").unwrap_or_default();
                let document = Document::new(uri.clone(), version, text, cache);
                self.documents.insert(uri, document);
                Ok(())
            }
            // Whatever were said of the old text from here on would be wrong.
            Err(Refusal { message, .. }) => {
                self.complain(&format!(
                    "pertc lost track of {uri}; open it again ({message})"
                ))?;
                self.close(&uri)
            }
        }
    }

    fn close(&mut self, uri: &str) -> io::Result<()> {
        self.forget(uri)?;
        let report = json!({ "uri": uri, "diagnostics": [] });
        self.notify(diagnostics::PUBLISH, report)
    }

    /// Takes a document out, and turns away the requests that wait for its hints.
    fn forget(&mut self, uri: &str) -> io::Result<Option<Document>> {
        let waiting: Vec<_> = self.held.extract_if(.., |held| held.1 == uri).collect();
        for (id, ..) in waiting {
            self.reply(id, Err(Refusal::outdated()))?;
        }
        Ok(self.documents.remove(uri))
    }

    fn reply(&mut self, id: RequestId, reply: Reply) -> io::Result<()> {
        self.send(match reply {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal { code, message }) => Response::new_err(id, code as i32, message),
        })
    }

    fn complain(&mut self, message: &str) -> io::Result<()> {
        const ERROR: u8 = 1;
        let params = json!({ "type": ERROR, "message": message });
        self.notify("window/showMessage", params)
    }

    fn notify(&mut self, method: &str, params: Value) -> io::Result<()> {
        let method = method.to_owned();
        self.send(Notification { method, params })
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}

/// Whether a change to `document` is waiting in the `queue`.
fn is_outdated(document: &Document, queue: &VecDeque<Event>) -> bool {
    queue.iter().any(|event| {
        matches!(event, Event::Message(Message::Notification(note))
            if note.method == CHANGE && note.params["textDocument"]["uri"] == document.uri)
    })
}

/// Keeps a bug in one feature from ending the session.
fn guarded<T>(work: impl FnOnce() -> Reply<T>) -> Reply<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "pertc has a bug; its standard error says where";
        Err(Refusal::new(ErrorCode::InternalError, message))
    })
}
