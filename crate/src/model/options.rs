//! What the user can set. `pkg/src/api/options.ts` describes each field.

use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct SourceOptions {
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub value: String,
    pub media_type: Option<String>,
    pub base_iri: Option<String>,
    pub headers: Vec<(String, String)>,
    pub credentials: Option<String>,
    pub default_graphs: Vec<String>,
    pub block_size: Option<usize>,
    pub page_size: Option<usize>,
    pub concurrency: Option<usize>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Switches {
    pub decomposer: bool,
    pub polymorphic_bind_join: bool,
    pub adaptive: bool,
    pub pruning: bool,
    pub locality_grouping: bool,
}

impl Default for Switches {
    fn default() -> Self {
        Self {
            decomposer: true,
            polymorphic_bind_join: true,
            adaptive: true,
            pruning: false,
            locality_grouping: false,
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Limits {
    pub query_bytes: usize,
    pub sources: usize,
    pub response_bytes: usize,
    pub memory_bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { query_bytes: 1 << 20, sources: 1024, response_bytes: 1 << 30, memory_bytes: 1 << 30 }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct QueryOptions {
    pub sources: Vec<SourceOptions>,
    pub base_iri: Option<String>,
    pub lenient: bool,
    pub http_timeout: f64,
    pub http_retry_count: u32,
    pub http_retry_delay: f64,
    /// An `xsd:dateTime`.
    pub query_timestamp: Option<String>,
    pub planner: Switches,
    pub service_origins: Option<Vec<String>>,
    pub limits: Limits,
    /// Tells `fetch` functions apart, since one may add credentials that the cache cannot see.
    pub transport_id: u32,
}

impl Default for QueryOptions {
    fn default() -> Self {
        Self {
            sources: Vec::new(),
            base_iri: None,
            lenient: false,
            http_timeout: 60_000.0,
            http_retry_count: 4,
            http_retry_delay: 200.0,
            query_timestamp: None,
            planner: Switches::default(),
            service_origins: None,
            limits: Limits::default(),
            transport_id: 0,
        }
    }
}
