use serde::Serialize;

/// Stable error codes; `docs/errors.md` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Code {
    Syntax,
    UpdateRefused,
    Unsupported,
    InvalidSource,
    InvalidOption,
    Network,
    Cors,
    MixedContent,
    Timeout,
    HttpStatus,
    BadResponse,
    PagingLoop,
    UrlRefused,
    Aborted,
    QueryTooLarge,
    QueryTooDeep,
    TooManySources,
    ResponseTooLarge,
    MemoryLimit,
    Internal,
}

#[derive(Clone, Debug, Serialize, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub code: Code,
    pub message: String,
    /// The URL of the source at fault.
    #[serde(rename = "source")]
    pub url: Option<String>,
    pub status: Option<u16>,
    pub line: Option<u32>,
    pub column: Option<u32>,
    /// The same request may well succeed if it is sent again.
    #[serde(skip)]
    pub transient: bool,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, message, url: None, status: None, line: None, column: None, transient: false }
    }

    pub fn aborted() -> Self {
        Self::new(Code::Aborted, "The query was cancelled")
    }

    pub fn at(mut self, line: u32, column: u32) -> Self {
        self.message = format!("{} (line {line}, column {column})", self.message);
        (self.line, self.column) = (Some(line), Some(column));
        self
    }

    pub fn from_source(mut self, url: &str) -> Self {
        if self.url.is_none() {
            self.message = format!("{url}: {}", self.message);
            self.url = Some(url.into());
        }
        self
    }

    pub fn transient(mut self) -> Self {
        self.transient = true;
        self
    }

    /// The server answered, though not as the interface that was tried.
    pub fn is_misfit(&self) -> bool {
        self.code == Code::BadResponse
            || matches!(self.status, Some(400 | 404..=406 | 415 | 422 | 500 | 501))
    }

    /// The server could not or would not evaluate this request, and might take a simpler one.
    pub fn is_refusal(&self) -> bool {
        matches!(self.status, Some(400 | 413 | 414 | 422 | 431 | 500 | 501))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum WarningCode {
    Pruned,
    LocalityAssumed,
    SourceFailed,
    ServiceFailed,
    Truncated,
    PartialResult,
    BlankNodes,
}

/// A reason why the answer may differ from the answer over the merge.
#[derive(Clone, Debug, Serialize)]
pub struct Warning {
    pub code: WarningCode,
    pub message: String,
    pub source: Option<String>,
    pub density: Option<f64>,
}
